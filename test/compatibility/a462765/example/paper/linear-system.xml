<ParameterList name="RGADI">
  <!-- GADI on the symmetric and skew parts of a convection-diffusion matrix, for A X = B. -->
  <ParameterList name="Problem">
    <Parameter name="Type" type="string" value="Linear System"/>
    <ParameterList name="Gallery">
      <Parameter name="Name" type="string" value="convdiff3d"/>
      <Parameter name="Size" type="int" value="10"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Solver">
    <Parameter name="Method" type="string" value="GADI-HS"/>
    <Parameter name="Omega" type="double" value="0.015"/>
  </ParameterList>
</ParameterList>
