- id: wf-hook
  name: wf-hook
  description: Check GitHub Actions workflows for script injections and missing token permissions
  entry: wf-hook
  language: node
  files: ^\.github/workflows/[^/]*\.ya?ml$|(^|/)action\.ya?ml$
  # One process sees all the files, since a workflow's findings can depend on another's.
  require_serial: true

- id: wf-hook-fix
  name: wf-hook --fix
  description: Fix script injections and missing token permissions in GitHub Actions workflows
  entry: wf-hook --fix
  language: node
  files: ^\.github/workflows/[^/]*\.ya?ml$|(^|/)action\.ya?ml$
  require_serial: true
