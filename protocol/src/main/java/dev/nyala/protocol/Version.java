package dev.nyala.protocol;

/** What this build calls itself. */
public final class Version {
  public static final String SHORT = "v0.1.0";

  /** With the release of nodeos whose protocol and API it follows. */
  public static final String FULL = SHORT + "-nyala-spring-1.2.2";

  private Version() {}
}
