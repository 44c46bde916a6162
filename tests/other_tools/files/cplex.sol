<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="mip.lp"
   solutionName="incumbent"
   solutionIndex="-1"
   objectiveValue="10.666666666666666"
   solutionTypeValue="3"
   solutionTypeString="primal"
   solutionStatusValue="101"
   solutionStatusString="integer optimal solution"
   solutionMethodString="mip"
   primalFeasible="1"
   dualFeasible="1"
   MIPNodes="0"
   MIPIterations="3"
   writeLevel="1"/>
 <quality
   epInt="1.0000000000000001e-05"
   epRHS="9.9999999999999995e-07"
   maxIntInfeas="0"
   maxPrimalInfeas="0"
   maxX="2"
   maxSlack="1.6666666666666665"/>
 <linearConstraints>
  <constraint name="c1" index="0" slack="0"/>
  <constraint name="a_very_long_constraint_name" index="1" slack="0"/>
  <constraint name="c3" index="2" slack="-1.6666666666666665"/>
  <constraint name="c4" index="3" slack="0"/>
 </linearConstraints>
 <variables>
  <variable name="x" index="0" value="2"/>
  <variable name="y" index="1" value="2"/>
  <variable name="a_very_long_variable_name" index="2" value="0.66666666666666663"/>
  <variable name="w" index="3" value="0.66666666666666663"/>
 </variables>
</CPLEXSolution>
