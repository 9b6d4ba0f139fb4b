<?xml version="1.0" encoding="UTF-8"?>
<!-- A job template in the form of jadice server: all inputs become one PDF/A with lighter pictures. -->
<job type="Claim for the archive">
  <nodes>
    <node class="com.levigo.jadice.server.nodes.StreamInputNode" id="in" />
    <node class="com.levigo.jadice.server.nodes.DynamicPipelineNode" id="convert" />
    <node class="com.levigo.jadice.server.pdf.PDFImageOptimizationNode" id="lighten">
      <property name="maxResolution">${resolution:200}</property>
    </node>
    <node class="com.levigo.jadice.server.documentplatform.ReshapeNode" id="archive">
      <property name="targetMimeType">${format:application/pdf}</property>
      <property name="conformance">${level:PDFA2b}</property>
      <property name="outputMode">JOINED</property>
    </node>
    <node class="com.levigo.jadice.server.nodes.StreamOutputNode" id="out" />
  </nodes>
  <connections>
    <connect from="in" to="convert" />
    <connect from="convert" to="lighten" />
    <connect from="lighten" to="archive" />
    <connect from="archive" to="out" />
  </connections>
</job>
