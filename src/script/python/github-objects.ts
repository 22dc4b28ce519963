// The well-known methods of PyGithub's and github3's objects, and the requests that they make.
import { lookUp } from '../../collections.js';
import { lazy } from '../../lazy.js';
import { PULL_REQUEST } from '../../value/credentials.js';
import { UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { objectValue } from '../structures.js';

/** `route` is below the repository, and empty where no scope is needed. `gives` is the type of the result, or of its items. */
type Row = [names: string, route: string, gives?: string];

const rows = (): Record<string, Row[]> => ({
  client: [
    ['get_repo repository', '', 'repository'],
    ['get_user get_organization', '', 'owner'],
    ['get_rate_limit close', ''],
    ['pull_request', 'GET /pulls/1', 'pull'],
    ['issue', 'GET /issues/{issue_number}', 'issue'],
  ],
  owner: [['get_repo get_repos', '', 'repository']],
  repository: [
    ['get_pull get_pulls pull_request pull_requests', 'GET /pulls', 'pull'],
    ['create_pull', 'POST /pulls', 'pull'],
    ['get_issue issue', 'GET /issues/{issue_number}', 'issue'],
    ['get_issues issues', 'GET /issues', 'issue'],
    ['create_issue', 'POST /issues', 'issue'],
    ['get_label get_labels', 'GET /labels', 'label'],
    ['create_label', 'POST /labels', 'label'],
    ['get_milestone get_milestones', 'GET /milestones', 'milestone'],
    ['create_milestone', 'POST /milestones', 'milestone'],
    [
      'get_release get_releases get_latest_release releases latest_release release_from_tag',
      'GET /releases',
      'release',
    ],
    ['create_git_release create_git_tag_and_release create_release', 'POST /releases', 'release'],
    ['get_commit get_commits', 'GET /commits', 'commit'],
    [
      'get_contents get_readme get_branch get_branches get_git_tree get_git_commit get_git_tag compare',
      'GET /contents',
    ],
    [
      'create_file update_file delete_file create_git_blob create_git_tree create_git_commit create_git_tag merge',
      'PUT /contents',
    ],
    ['get_git_ref get_git_refs get_git_matching_refs', 'GET /git/refs', 'ref'],
    ['create_git_ref', 'POST /git/refs', 'ref'],
    ['create_check_run', 'POST /check-runs', 'check'],
    ['create_deployment', 'POST /deployments', 'deployment'],
    ['create_repository_dispatch', 'POST /dispatches'],
    ['get_workflow get_workflows', 'GET /actions/workflows', 'workflow'],
    ['get_workflow_run get_workflow_runs', 'GET /actions/runs', 'run'],
    ['get_tags get_contributors get_collaborators get_collaborator_permission get_topics', ''],
  ],
  pull: [
    ['get_files get_reviews get_review_comments get_comments get_review_requests get_labels is_merged', 'GET /pulls/1'],
    ['get_commits', 'GET /pulls/1', 'commit'],
    ['get_issue_comments get_issue_comment', 'GET /pulls/1', 'pull-comment'],
    ['as_issue', 'GET /pulls/1', 'pull'],
    ['create_issue_comment create_comment', 'POST /issues/{issue_number}/comments', 'pull-comment'],
    ['add_to_labels set_labels', 'POST /issues/{issue_number}/labels'],
    ['remove_from_labels delete_labels', 'DELETE /issues/{issue_number}/labels'],
    ['create_review create_review_comment create_review_request', 'POST /pulls/1/reviews'],
    ['edit add_to_assignees remove_from_assignees', 'PATCH /pulls/1'],
    ['merge', 'PUT /pulls/1/merge'],
  ],
  issue: [
    ['get_comments get_comment', 'GET /issues/{issue_number}/comments', 'comment'],
    ['get_labels get_events get_timeline', 'GET /issues/{issue_number}'],
    ['as_pull_request', 'GET /pulls/1', 'pull'],
    ['create_comment', 'POST /issues/{issue_number}/comments', 'comment'],
    ['add_to_labels set_labels add_labels', 'POST /issues/{issue_number}/labels'],
    ['remove_from_labels delete_labels remove_label', 'DELETE /issues/{issue_number}/labels'],
    ['edit close lock unlock add_to_assignees remove_from_assignees', 'PATCH /issues/{issue_number}'],
  ],
  comment: [['edit delete', 'PATCH /issues/{issue_number}/comments']],
  'pull-comment': [['edit delete', 'PATCH /issues/{issue_number}/comments']],
  label: [['edit delete', 'PATCH /labels/1']],
  milestone: [['edit delete', 'PATCH /milestones/1']],
  release: [
    ['get_assets', 'GET /releases'],
    ['upload_asset upload_asset_from_memory', 'POST /releases/1/assets'],
    ['update_release delete_release edit delete', 'PATCH /releases/1'],
  ],
  commit: [
    ['create_status', 'POST /statuses/1'],
    ['get_statuses get_combined_status', 'GET /statuses/1'],
    ['get_check_runs', 'GET /check-runs', 'check'],
    ['get_pulls', 'GET /pulls', 'pull'],
    ['create_comment', 'POST /commits/1/comments'],
  ],
  ref: [['edit delete', 'PATCH /git/refs/1']],
  check: [['edit', 'PATCH /check-runs/1']],
  deployment: [['create_status', 'POST /deployments/1/statuses']],
  workflow: [
    ['create_dispatch', 'POST /actions/workflows/1/dispatches'],
    ['get_runs', 'GET /actions/runs', 'run'],
  ],
  run: [
    ['jobs get_artifacts', 'GET /actions/runs'],
    ['cancel rerun rerun_failed_jobs delete', 'POST /actions/runs/1'],
  ],
});

export interface GitHubMethod {
  route: string;
  gives: string | undefined;
}

const methods = lazy(
  () =>
    new Map<string, GitHubMethod>(
      Object.entries(rows()).flatMap(([type, own]) =>
        own.flatMap(([names, route, gives]) =>
          names.split(' ').map((name) => [`${type}.${name}`, { route, gives }] as const),
        ),
      ),
    ),
);

export const gitHubMethod = (type: string, name: string): GitHubMethod | undefined => methods().get(`${type}.${name}`);

const LINKS: Record<string, string> = {
  head: 'branch',
  base: 'branch',
  repo: 'repository',
  repository: 'repository',
  milestone: 'milestone',
  labels: 'label',
  requester: 'requester',
  _requester: 'requester',
  _Github__requester: 'requester',
  session: 'requester',
};

export function attributeOfGitHubObject(type: string, name: string): Value {
  if (name === 'reversed') return objectValue('github', type);
  if (name === 'number' && type === 'pull') return PULL_REQUEST;
  const linked = lookUp(LINKS, name);
  return linked ? objectValue('github', linked) : UNKNOWN;
}
