<!-- Reduces a chain of masses and springs, which is given as M and K. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Balanced Truncation"/>
    <Parameter name="Model" type="string" value="chain"/>
    <Parameter name="Rayleigh" type="Array(double)" value="{0.1, 0.05}"/>
  </ParameterList>
  <ParameterList name="Reduction">
    <Parameter name="Order" type="int" value="10"/>
  </ParameterList>
</ParameterList>
