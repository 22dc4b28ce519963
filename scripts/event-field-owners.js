export const SUPPLIED_URL = /(^|\.)(target|environment|details|log)_url$/;

// Who can set each free-text field of a webhook payload. Paths are dotted, with array levels left out.
// The first rule that matches decides, and the generator fails on a field that none matches.
// `outsider`: anyone with an account. `collaborator`: someone with access to the repository. `none`: harmless.
// The last column is the value's shape, as src/script/script.ts defines it.
export const OWNERS = [
  // Links that the sender of a status or check supplies, unlike the ones that GitHub makes.
  [SUPPLIED_URL, 'collaborator', 'word'],

  // Identifiers, hashes, dates, enums and URLs that the schemas type as plain strings.
  [/(^|[._])(id|oid|sha|sha1|sha256|md5|digest|url|href|at|date|timestamp|token)$/, 'none'],
  [/(^|\.)(login|username|slug|full_name|type|user_view_type|state|status|visibility|language|color|emoji)$/, 'none'],
  [/(^|\.)(before|after|compare|action|event|events|pusher_type|role_name|topics|organization|reason)$/, 'none'],
  [/(^|\.)(author_association|active_lock_reason|state_reason|mergeable_state|permission|privacy)$/, 'none'],
  [/(^|\.)(notification_setting|content_type|ecosystem|package_type|build\.commit|pusher\.name)$/, 'none'],
  [/(^|\.)(permissions|license|code_of_conduct)\./, 'none'],
  [/^changes\.(base\.sha|color|due_on)\.from$/, 'none'],
  // Repository and account names have a narrow alphabet. A run's name must match the trigger's own filter.
  [/(^|\.)(repo|forkee|\w*repository|owner)\.name$/, 'none'],
  [/^(workflow|workflow_run)(\.name)?$|^workflow\.path$/, 'none'],
  [/^(repository\.|pull_request\.base\.repo\.)?(default|master)_branch$/, 'none'],

  // A fork is its owner's to describe.
  [/(head\.repo|head_repository|forkee)\.(default|master)_branch$/, 'outsider', 'word'],
  [/(head\.repo|head_repository|forkee)\./, 'outsider', 'text'],
  [/(^|\.)(head\.(ref|label)|head_branch)$/, 'outsider', 'word'],

  // Things that only people with access create, wherever they are attached.
  [/(^|\.)(base\.(ref|label)|base_ref|tag_name|target_commitish)$/, 'collaborator', 'word'],
  [/^((merge_group\.head_|(check_run\.)?deployment\.)?ref|branches\.name)$/, 'collaborator', 'word'],
  [/(^|\.)(labels?|milestone|category|type|\w*app|requested_teams?|issue_field_values)\./, 'collaborator', 'text'],
  [/^(release|registry_package|deployment|deployment_status|rule|enterprise|organization)\./, 'collaborator', 'text'],
  [/(^|\.)(\w*repository|repo|requested_reviewers|referenced_workflows|deployment)\./, 'collaborator', 'text'],
  [/^(description|context|name|branch|build\.error\.message|requested_action\.identifier)$/, 'collaborator', 'text'],
  [/^check_run\.(name|output\.\w+)$/, 'collaborator', 'text'],

  [/(^|\.)(added|modified|removed)$/, 'outsider', 'list'],
  [/(^|\.)(title|body|message|display_title|commit_title|commit_message|diff_hunk|path|from)$/, 'outsider', 'text'],
  [/(^|\.)(name|email|page_name|summary|verification\.(payload|signature))$/, 'outsider', 'text'],
];
