<ParameterList name="RGADI">
  <!-- Zhang and Xun, Example 2.5.2: F = tridiag(-2, 9, 3), and C is a row of ones. -->
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Lyapunov"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="tridiag-skew"/>
      <Parameter name="Size" type="int" value="1024"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Method" type="string" value="R-GADI"/>
    <Parameter name="Omega" type="double" value="0.015"/>
    <Parameter name="Convergence Tolerance" type="double" value="1e-13"/>
    <ParameterList name="Shifts">
      <Parameter name="Strategy" type="string" value="Largest Singular Value"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
