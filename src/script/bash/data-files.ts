import { lastName, outlineOf } from '../../value/text.js';
import type { Value } from '../../value/value.js';

const DATA = /\.(md|rst|adoc|txt|csv|html|json|ya?ml|xml|plist|toml|ini|properties)$|^(VERSION|README|CHANGELOG)$/;
/** These have the form of data, and name commands or packages to run. */
const BUILD_FILE =
  /^((package|composer|deno)\.json|pom\.xml|(pyproject|Cargo)\.toml|tox\.ini|CMakeLists\.txt|requirements.*|action\.ya?ml|(docker-)?compose.*|Taskfile.*|\..*)$/;

/** Whether a file's name shows that it is no program. Text put into the middle of any other file may be run. */
export function isDataFile(path: Value): boolean {
  const name = outlineOf(lastName(path));
  return DATA.test(name) && !BUILD_FILE.test(name) && !outlineOf(path).includes('.github/');
}
