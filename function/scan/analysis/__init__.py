"""The analysis behind a scan, cut into jobs that any process can run.

    modules.key_of(unit) -> str                 of all that `read` depends on; it only preprocesses
    modules.read(unit) -> Module | Failure      parses the file, once
    base = codebase.CodeBase(modules, timeout, only)    `only` names the function of `--function`
    base.jobs(findings) -> list[Job]            those to run next, given `dict[Job, Entry]`; then []
    base.keys(job) -> (str, str)                of all that a finding depends on, and an open one
    base.run(job) -> Entry                      forks, and keeps to `timeout` where it can
    base.gave_up(job, cause) -> Entry           for a job whose worker crashed or met a limit
    base.conclude(findings) -> (loops, functions)       two lists of `Entry`

All of these values can be pickled. A job is hashable, and has `file`, `line` and `function`.
"""
