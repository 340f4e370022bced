<ParameterList name="RGADI">
  <!-- Zhang and Xun, Example 3.4.1: A = tridiag(2, -12, -3); B is all 0.2, C all 0.1. -->
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Riccati"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="tridiag-care"/>
      <Parameter name="Size" type="int" value="1024"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Method" type="string" value="Newton R-GADI"/>
    <Parameter name="Omega" type="double" value="0.015"/>
    <Parameter name="Convergence Tolerance" type="double" value="1e-13"/>
    <Parameter name="Inexact Newton" type="string" value="Never"/>
    <ParameterList name="Shifts">
      <Parameter name="Strategy" type="string" value="Largest Singular Value"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
