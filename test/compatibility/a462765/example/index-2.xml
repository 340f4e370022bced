<!-- The feedback for Stokes flow, whose pressure is the multiplier of a constraint. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Riccati"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="stokes2d"/>
      <Parameter name="Size" type="int" value="40"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
