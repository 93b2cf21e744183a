<?xml version="1.0" encoding="UTF-8"?>
<!-- The types that older databases lack. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/x-ply">
    <comment>PLY 3D model</comment>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="model/obj">
    <comment>OBJ 3D model</comment>
    <glob pattern="*.obj" weight="60"/>
  </mime-type>
  <mime-type type="model/x-fbx">
    <comment>FBX 3D model</comment>
    <glob pattern="*.fbx"/>
  </mime-type>
  <mime-type type="model/3mf">
    <comment>3MF 3D model</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.3mf"/>
  </mime-type>
  <mime-type type="model/vnd.collada+xml">
    <comment>COLLADA 3D model</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.dae"/>
  </mime-type>
  <mime-type type="model/x-collada+zip">
    <comment>Zipped COLLADA 3D model</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.zae"/>
  </mime-type>
  <mime-type type="model/vnd.usda">
    <comment>USD 3D scene, as text</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.usda"/>
  </mime-type>
  <mime-type type="model/x-usd">
    <comment>USD 3D scene</comment>
    <glob pattern="*.usd"/>
    <glob pattern="*.usdc"/>
  </mime-type>
  <mime-type type="model/vnd.usdz+zip">
    <comment>USDZ 3D scene</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.usdz"/>
  </mime-type>
</mime-info>
