package dev.inlay.gateway.internal.admin;

/** What {@code /health/ready} reports. */
public enum Readiness {
    WARMING_UP(503, "warming up"),
    READY(200, "ready"),
    DRAINING(503, "draining");

    final int status;
    final String text;

    Readiness(int status, String text) {
        this.status = status;
        this.text = text;
    }
}
