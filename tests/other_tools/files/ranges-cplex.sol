<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="rng.mps"
   objectiveValue="10.5"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="2"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="0"
   maxDualResidual="0"
   maxX="6"
   maxPi="0.33333333333333331"
   maxSlack="7"
   maxRedCost="2.6666666666666665"
   kappa="4.2666666666666666"/>
 <linearConstraints>
  <constraint name="a" index="0" status="BS" slack="-2" dual="0"/>
  <constraint name="b[1]" index="1" status="UL" slack="7" dual="0.33333333333333331"/>
  <constraint name="c" index="2" status="LL" slack="0" dual="0.33333333333333331"/>
 </linearConstraints>
 <variables>
  <variable name="x[1,2]" index="0" status="UL" value="2" reducedCost="2.6666666666666665"/>
  <variable name="y" index="1" status="BS" value="2" reducedCost="0"/>
  <variable name="e1" index="2" status="BS" value="6" reducedCost="0"/>
 </variables>
</CPLEXSolution>
