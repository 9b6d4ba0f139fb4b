#!/bin/sh
# Builds ./convert in the current folder from a gateway's WSDL.
set -eu
gateway=${1:?Usage: build.sh http://127.0.0.1:8080}
source=$(dirname "$0")
classpath=/usr/share/java/jaxws-rt.jar

# -extension admits the SOAP 1.2 port.
wsimport -quiet -extension -Xnocompile -encoding UTF-8 -b "$source/bindings.xml" -p docgate "$gateway/soap?wsdl"
javac -encoding UTF-8 -cp "$classpath" -d . docgate/*.java "$source/Convert.java"

cat >convert <<END
#!/bin/sh
exec java -cp "\$(dirname "\$0"):$classpath" Convert "\$@"
END
chmod +x convert
