<!-- Eddy currents in a core, with algebraic equations in the air. The reduced system has a D. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Balanced Truncation"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="eddy2d"/>
      <Parameter name="Size" type="int" value="110"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
