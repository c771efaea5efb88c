package dev.nyala.client;

/** URLs as messages may show them. */
final class Urls {
  private Urls() {}

  /** Without the login and the query, where providers put an API key. */
  static String shown(String url) {
    String beforeQuery = url.replaceFirst("(?s)[?#].*", "");
    // A later '@' may as well end a password that has a '?', so neither side is safe.
    return url.indexOf('@', beforeQuery.length()) >= 0
        ? "that URL"
        : beforeQuery.replaceFirst("(^|//)[^/]*@", "$1");
  }
}
