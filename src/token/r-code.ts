// R's standard workflows set the token for a whole job, so that installs are not rate limited.
import { wordSet } from '../collections.js';
import { lazy } from '../lazy.js';
import { isKnown } from '../value/value.js';
import type { Value } from '../value/value.js';

const PLAIN_FUNCTIONS = lazy(() =>
  wordSet(`c list if print cat paste paste0 options file.path normalizePath saveRDS writeLines sprintf getRversion
  install.packages sessionInfo sessioninfo::session_info renv::restore pak::pak pak::pkg_install pak::local_install_deps
  remotes::install_deps remotes::install_cran remotes::install_github remotes::dev_package_deps
  rcmdcheck::rcmdcheck devtools::check devtools::test devtools::document roxygen2::roxygenise styler::style_pkg
  testthat::test_local covr::package_coverage covr::to_cobertura covr::codecov
  pkgdown::build_site pkgdown::build_site_github_pages`),
);

/** Whether R code only installs, tests and builds. Like other test runners, that is taken not to use the token. */
export function onlyBuildsWithR(code: Value): boolean {
  if (!isKnown(code)) return false;
  const called = [...code.matchAll(/(?<![\w.:])([\w.:]*)\s?\(/g)].map(([, name = '']) => name);
  return called.length > 0 && called.every((name) => PLAIN_FUNCTIONS().has(name));
}
