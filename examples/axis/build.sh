#!/bin/sh
# Builds ./convert in the current folder from a gateway's WSDL.
set -eu
gateway=${1:?Usage: build.sh http://127.0.0.1:8080}
source=$(dirname "$0")
jars='axis axis-jaxrpc axis-saaj commons-logging commons-discovery wsdl4j javax.activation javax.mail'
classpath=$(printf '/usr/share/java/%s.jar\n' $jars | paste -sd:)

# Axis 1.4 cannot read a WSDL that has a SOAP 1.2 port.
java -cp "$classpath" org.apache.axis.wsdl.WSDL2Java --noWrapped --package docgate "$gateway/soap?wsdl=1.1"
javac -nowarn -Xlint:-removal -encoding UTF-8 -cp "$classpath" -d . docgate/*.java "$source/Convert.java"

cat >convert <<END
#!/bin/sh
exec java -cp "\$(dirname "\$0"):$classpath" Convert "\$@"
END
chmod +x convert
