<?xml version="1.0"?>
<!-- 10 s on one core, on the tasks of `scripts/fetch-benchmarks tpdb`. -->
<benchmark tool="function.svcomp.toolinfo"
           timelimit="10 s" hardtimelimit="13 s" memlimit="4 GB" cpuCores="1">
  <propertyfile>termination.prp</propertyfile>

  <rundefinition name="termination"/>

  <tasks name="c-integer">
    <includesfile>../suites/c-integer.set</includesfile>
  </tasks>
  <tasks name="c-general">
    <includesfile>../suites/c-general.set</includesfile>
  </tasks>
</benchmark>
