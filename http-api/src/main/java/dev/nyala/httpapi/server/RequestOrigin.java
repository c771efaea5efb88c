package dev.nyala.httpapi.server;

import dev.nyala.httpapi.Category;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a request, by the headers that a browser adds and no page can change. CORS only keeps a
 * page from reading the reply, so a route that steers the node has to refuse the request itself.
 */
enum RequestOrigin {
  /** A program, the node's own page, or a page of the origin that the operator trusts. */
  TRUSTED,

  /** Another site's link or image. That site cannot read the reply. */
  FOREIGN_LINK,

  /** Another site's script or form. */
  FOREIGN_PAGE;

  private static final AsciiString FETCH_SITE = AsciiString.cached("sec-fetch-site");

  static RequestOrigin of(HttpHeaders headers, @Nullable String trustedOrigin) {
    String origin = headers.get(HttpHeaderNames.ORIGIN);
    String site = headers.get(FETCH_SITE);
    // "none" is an address that the user typed.
    if ("same-origin".equals(site) || "none".equals(site)) {
      return TRUSTED;
    }
    if (origin == null) {
      return site == null ? TRUSTED : FOREIGN_LINK;
    }
    boolean isOwn = origin.equalsIgnoreCase("http://" + headers.get(HttpHeaderNames.HOST));
    return isOwn || HttpSettings.ANY_ORIGIN.equals(trustedOrigin) || origin.equals(trustedOrigin)
        ? TRUSTED
        : FOREIGN_PAGE;
  }

  boolean mayReach(Category category) {
    return switch (this) {
      case TRUSTED -> true;
      case FOREIGN_LINK -> !category.isForOperators();
      case FOREIGN_PAGE -> category.isForDapps();
    };
  }
}
