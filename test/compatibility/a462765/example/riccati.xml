<!-- The feedback for an unstable plant that is read from Matrix Market files. -->
<ParameterList name="RGADI">
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Riccati"/>
    <Parameter name="A" type="string" value="rod/A.mtx"/>
    <Parameter name="E" type="string" value="rod/E.mtx"/>
    <Parameter name="B" type="string" value="rod/B.mtx"/>
    <Parameter name="C" type="string" value="rod/C.mtx"/>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Directory" type="string" value="result"/>
  </ParameterList>
</ParameterList>
