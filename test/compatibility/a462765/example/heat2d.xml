<!-- A Lyapunov equation with 10,000 unknowns, and nothing to tune. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Lyapunov"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="heat2d"/>
      <Parameter name="Size" type="int" value="100"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
