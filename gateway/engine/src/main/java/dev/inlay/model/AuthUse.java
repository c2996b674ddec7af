package dev.inlay.model;

/**
 * Says which calls to a service carry the token from its {@code auth}, in place of the caller's {@code Authorization}.
 * It is in the {@link Extensions} of a service that has that key.
 *
 * @param steps the steps of a compound write's children, and never the root's
 */
public record AuthUse(boolean lookups, boolean steps, boolean undos) {
    private static final AuthUse NONE = new AuthUse(false, false, false);

    /** Returns a service's setting. Nothing carries a token if the service has no {@code auth}. */
    public static AuthUse of(Service service) {
        return service.extensions().get(AuthUse.class, NONE);
    }
}
