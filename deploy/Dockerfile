# From the root of the checkout: docker build -f deploy/Dockerfile -t inlay:0.1.0 .

FROM maven:3.9-eclipse-temurin-17 AS build
# The parts of the JDK that the image keeps. A plugin that needs another adds it here.
ARG MODULES=java.compiler,java.desktop,java.logging,java.management,java.naming,java.net.http,java.scripting,java.security.jgss,java.security.sasl,java.sql,java.xml,jdk.charsets,jdk.crypto.ec,jdk.jfr,jdk.management,jdk.naming.dns,jdk.net,jdk.unsupported
RUN jlink --add-modules "$MODULES" --strip-java-debug-attributes --no-header-files --no-man-pages --compress 2 --output /opt/java
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -q -Dmaven.test.skip -pl gateway -am package

FROM debian:12-slim
COPY --from=build /opt/java /opt/java
COPY --from=build /src/gateway/target/inlay.jar /src/LICENSE /opt/inlay/
# An archive of classes fits only the JVM and the jar that it was made with, so it is made in this stage.
# What the heap leaves is for Netty's buffers.
RUN --mount=type=bind,source=scripts/jvm,target=/mnt/jvm \
    sh /mnt/jvm/class-archive /opt/java/bin/java /opt/inlay/inlay.jar /opt/inlay/inlay.jsa \
    && cat /mnt/jvm/flags >/opt/inlay/flags \
    && printf '%s\n' MaxRAMPercentage=60 SharedArchiveFile=/opt/inlay/inlay.jsa >>/opt/inlay/flags
RUN install -d -o 10001 -g 10001 /var/lib/inlay
USER 10001:10001
WORKDIR /var/lib/inlay
# The routes file must read the first two, as the sample does: its defaults are loopback, which nothing outside reaches.
ENV INLAY_LISTEN=0.0.0.0:8080 INLAY_ADMIN=0.0.0.0:9080 LANG=C.UTF-8
EXPOSE 8080 9080
# No shell in between, so that SIGTERM reaches the gateway and it drains.
ENTRYPOINT ["/opt/java/bin/java", "-XX:Flags=/opt/inlay/flags", "-Xlog:cds*=off", "-jar", "/opt/inlay/inlay.jar"]
CMD ["run", "-c", "/etc/inlay/routes.yaml"]
