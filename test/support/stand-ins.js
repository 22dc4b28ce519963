// Shell functions in place of programs that would reach another machine or user. Each starts its command here, with
// only the variables that the real one passes on. A test puts them before a script once that has been fixed.
export const STAND_INS = String.raw`
docker() (
  shift
  names=
  while case "$1" in -*) true ;; *) false ;; esac; do
    case "$1" in
      -e) names="$names $2"; shift ;;
      -v | -w) shift ;;
      --entrypoint) entrypoint=$2; shift ;;
    esac
    shift
  done
  shift
  set -- $entrypoint "$@"
  for name in $names; do set -- "$name=$(printenv "$name")" "$@"; done
  env -i PATH="$PATH" "$@"
)
ssh() { shift; env -i PATH="$PATH" sh -c "$*"; }
su() { shift; env -i PATH="$PATH" sh "$@"; }
`;
