"""The same invented results in every layout."""

EXPECTED = {"a.c": ("true", 1.5), "b.c": ("false", 1234.25), "c.c": ("timeout", 300.0)}

LONG = """task,result,config,wall_s,cpu_s
set/a.c,TRUE,2,1.5,1.25
set/b.c,FALSE(termination),,1234.25,1200
set/c.c,TIMEOUT,,300,299.5
"""

WIDE = """,Alpha v1.2,Beta,Alpha v1.2 result,Beta result
set/a.c,1.5,0.5,YES,MAYBE
set/b.c,1234.25,2.5,NO,NO
set/c.c,300,7.5,TIMEOUT,YES
"""

STAREXEC = """pair id,benchmark,solver,configuration,status,cpu time,wallclock time,result
1,S-C 2018 UTC/set/a.c,Alpha,c,complete,1.25,1.5,YES
2,S-C 2018 UTC/set/a.c,Beta,fast,run script error,0.0,0.0,--
3,S-C 2018 UTC/set/a.c,Beta,slow,complete,2.0,1.0,MAYBE
4,S-C 2018 UTC/set/b.c,Alpha,c,complete,1200,1.23425E3,NO
5,S-C 2018 UTC/set/c.c,Alpha,c,timeout (wallclock),299.5,300,MAYBE
"""

BENCHEXEC_CSV = """tool,,,Alpha 1,Alpha 1,Alpha 1,Beta 2,Beta 2
run set,,,x,x,x,y,y
../set/,,,status,cputime (s),walltime (s),status,walltime (s)
a.c,termination,true,true,1.25,1.5,SEGMENTATION FAULT,.5
a.c,unreach-call,false,false(unreach-call),1,1,,
b.c,termination,false,false(termination),1200,1234.25,unknown,2.5
c.c,termination,,TIMEOUT (true),299.5,300,,
""".replace(",", "\t")

BENCHEXEC_XML = """<?xml version="1.0" ?>
<result tool="Alpha" version="1.2" timelimit="300s">
  <systeminfo><cpu model="Some CPU"/></systeminfo>
  <run name="../set/a.c" properties="termination" expectedVerdict="true">
    <column title="status" value="true"/><column title="walltime" value="1.5s"/></run>
  <run name="../set/a.c" properties="unreach-call">
    <column title="status" value="false(unreach-call)"/></run>
  <run name="../set/b.c" properties="termination">
    <column title="status" value="false(termination)"/><column title="walltime" value="1234.25s"/>
  </run>
  <run name="../set/c.c" properties="termination">
    <column title="status" value="TIMEOUT"/><column title="walltime" value="300s"/></run>
  <run name="../set/never-started.c" properties="termination"/>
</result>
"""

TABLES = {"long": LONG, "wide": WIDE, "starexec": STAREXEC, "benchexec": BENCHEXEC_CSV}
