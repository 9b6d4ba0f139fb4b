#!/bin/sh
# Builds ./convert in the current folder from a gateway's WSDL, in the form of jadice server 5.0 or 5.8.
set -eu
gateway=${1:?Usage: build.sh http://127.0.0.1:8080 [5.0|5.8]}
form=${2:-5.0}
source=$(dirname "$0")
classpath=/usr/share/java/jaxws-rt.jar

wsimport -quiet -Xnocompile -encoding UTF-8 -p jadice "$gateway/jadiceServer?wsdl=$form"
javac -encoding UTF-8 -cp "$classpath" -d . jadice/*.java "$source/Run.java"

cat >convert <<END
#!/bin/sh
exec java -cp "\$(dirname "\$0"):$classpath" Run "\$@"
END
chmod +x convert
