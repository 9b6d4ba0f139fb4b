<!-- One request and one response object for each operation, in place of long lists of arguments and holders. -->
<bindings xmlns="http://java.sun.com/xml/ns/jaxws">
  <enableWrapperStyle>false</enableWrapperStyle>
</bindings>
