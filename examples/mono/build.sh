#!/bin/sh
# Builds ./convert in the current folder from a gateway's WSDL.
set -eu
gateway=${1:?Usage: build.sh http://127.0.0.1:8080}
source=$(dirname "$0")

wsdl -nologo -out:ConversionService.cs "$gateway/soap?wsdl=1.1"
mcs -r:System.Web.Services -out:convert.exe ConversionService.cs "$source/Convert.cs"

cat >convert <<'END'
#!/bin/sh
exec mono "$(dirname "$0")/convert.exe" "$@"
END
chmod +x convert
