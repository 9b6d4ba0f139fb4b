#!/bin/sh
# Builds ./convert in the current folder from a gateway's WSDL.
set -eu
gateway=${1:?Usage: build.sh http://127.0.0.1:8080}
source=$(dirname "$0")

wsdl2h -n dg -o docgate.h "$gateway/soap?wsdl=1.1"
soapcpp2 -j -C -x -I /usr/share/gsoap/import docgate.h
g++ -O0 -I . -o convert "$source/convert.cpp" soapC.cpp soapConversionSoap11Proxy.cpp $(pkg-config --cflags --libs gsoap++)
