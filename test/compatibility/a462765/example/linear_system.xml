<!-- A X = B by GADI-HS, with an automatic alpha. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Linear System"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="convdiff2d"/>
      <Parameter name="Size" type="int" value="40"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
