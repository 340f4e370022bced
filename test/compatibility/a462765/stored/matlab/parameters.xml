<!-- Written by RGADI -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Riccati"/>
    <Parameter name="Gramian" type="string" value="Auto"/>
    <Parameter name="Model" type="string" value=""/>
    <Parameter name="A" type="string" value=""/>
    <Parameter name="F" type="string" value=""/>
    <Parameter name="E" type="string" value=""/>
    <Parameter name="B" type="string" value=""/>
    <Parameter name="C" type="string" value=""/>
    <Parameter name="D" type="string" value=""/>
    <Parameter name="Q" type="string" value=""/>
    <Parameter name="R" type="string" value=""/>
    <Parameter name="S" type="string" value=""/>
    <Parameter name="Initial Feedback" type="string" value=""/>
    <Parameter name="M" type="string" value=""/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="convdiff2d"/>
      <Parameter name="Size" type="int" value="3"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Method" type="string" value="Auto"/>
    <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
    <Parameter name="Accept Rounding Limit" type="string" value="Always"/>
    <Parameter name="Maximum Iterations" type="int" value="3000"/>
    <Parameter name="Maximum Inner Iterations" type="int" value="3000"/>
    <Parameter name="Omega" type="double" value="0"/>
    <Parameter name="Galerkin Projection" type="string" value="Auto"/>
    <Parameter name="Stopping Criterion" type="string" value="Residual"/>
    <Parameter name="Compress" type="string" value="Auto"/>
    <Parameter name="Inexact Newton" type="string" value="Auto"/>
    <Parameter name="Check Stability" type="string" value="Auto"/>
    <Parameter name="Renumber" type="string" value="Auto"/>
    <Parameter name="Feedback Only" type="bool" value="false"/>
    <ParameterList name="Shifts">
      <Parameter name="Strategy" type="string" value="Auto"/>
      <Parameter name="Values" type="Array(double)" value="{}"/>
      <Parameter name="Imaginary Parts" type="Array(double)" value="{}"/>
    </ParameterList>
    <ParameterList name="Shifted Solver">
      <Parameter name="Type" type="string" value="Auto"/>
      <Parameter name="Direct Solver" type="string" value="Auto"/>
      <Parameter name="Krylov Method" type="string" value="Auto"/>
      <Parameter name="Preconditioner" type="string" value="Auto"/>
      <ParameterList name="Amesos2">
      </ParameterList>
      <ParameterList name="Belos">
      </ParameterList>
      <ParameterList name="Ifpack2">
      </ParameterList>
      <ParameterList name="MueLu">
      </ParameterList>
      <ParameterList name="Stratimikos">
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Reduction">
    <Parameter name="Order" type="int" value="0"/>
    <Parameter name="Error Bound" type="double" value="0"/>
    <Parameter name="Frequency Samples" type="int" value="0"/>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Directory" type="string" value="."/>
    <Parameter name="Format" type="string" value="MATLAB"/>
    <Parameter name="Projection Bases" type="bool" value="false"/>
    <Parameter name="Verbosity" type="string" value="None"/>
  </ParameterList>
</ParameterList>
