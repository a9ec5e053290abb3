<?xml version="1.0"?>
<!-- SV-COMP's limits, on the tasks of `scripts/fetch-benchmarks sv-benchmarks`. -->
<benchmark tool="function.svcomp.toolinfo"
           timelimit="900 s" hardtimelimit="960 s" memlimit="15 GB" cpuCores="4">
  <resultfiles>witness.*</resultfiles>
  <option name="--witness">witness.graphml</option>
  <option name="--witness">witness.yml</option>
  <propertyfile>../suites/sv-benchmarks/c/properties/termination.prp</propertyfile>

  <rundefinition name="termination"/>

  <tasks name="BitVectors">
    <includesfile>../suites/svcomp-bitvectors.set</includesfile>
  </tasks>
  <tasks name="MainControlFlow">
    <includesfile>../suites/svcomp-control-flow.set</includesfile>
  </tasks>
  <tasks name="MainHeap">
    <includesfile>../suites/svcomp-heap.set</includesfile>
  </tasks>
  <tasks name="Recursive">
    <includesfile>../suites/svcomp-recursive.set</includesfile>
  </tasks>
</benchmark>
