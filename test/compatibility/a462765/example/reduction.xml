<!-- Balanced truncation, with the frequency response of both systems. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Balanced Truncation"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="convdiff2d"/>
      <Parameter name="Size" type="int" value="60"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Reduction">
    <Parameter name="Order" type="int" value="20"/>
    <Parameter name="Frequency Samples" type="int" value="120"/>
  </ParameterList>
</ParameterList>
