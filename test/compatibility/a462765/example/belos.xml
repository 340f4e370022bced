<!-- A Riccati equation with iterative shifted solves, and keys for Belos and Ifpack2. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Riccati"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="convdiff3d"/>
      <Parameter name="Size" type="int" value="12"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <ParameterList name="Shifted Solver">
      <Parameter name="Type" type="string" value="Belos"/>
      <ParameterList name="Belos">
        <Parameter name="Maximum Iterations" type="int" value="300"/>
      </ParameterList>
      <ParameterList name="Ifpack2">
        <Parameter name="fact: iluk level-of-fill" type="int" value="1"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
