#!/bin/sh
# Runs Convert.java with the JMS client of Debian's libactivemq-java.
set -eu
classpath=
for jar in activemq-client geronimo-jms_1.1_spec geronimo-j2ee-management-1.1-spec hawtbuf slf4j-api slf4j-nop; do
  classpath=$classpath${classpath:+:}/usr/share/java/$jar.jar
done
exec java -cp "$classpath" "$(dirname "$0")/Convert.java" "$@"
