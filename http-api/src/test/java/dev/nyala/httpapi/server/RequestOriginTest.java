package dev.nyala.httpapi.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.httpapi.Category;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestOriginTest {
  @ParameterizedTest(name = "Origin {0}, Sec-Fetch-Site {1}, trusting {2}: {3}")
  @CsvSource(
      textBlock =
          """
          ,                       ,            ,                    TRUSTED
          ,                       none,        ,                    TRUSTED
          http://127.0.0.1:8888,  ,            ,                    TRUSTED
          https://proxy.example,  same-origin, ,                    TRUSTED
          https://app.example,    cross-site,  https://app.example, TRUSTED
          https://app.example,    cross-site,  *,                   TRUSTED
          ,                       cross-site,  *,                   FOREIGN_LINK
          ,                       same-site,   ,                    FOREIGN_LINK
          http://127.0.0.1:3000,  same-site,   ,                    FOREIGN_PAGE
          http://127.0.0.1:88881, ,            ,                    FOREIGN_PAGE
          null,                   ,            ,                    FOREIGN_PAGE
          https://other.example,  ,            https://app.example, FOREIGN_PAGE
          """)
  void isToldByTheBrowsersHeaders(
      String origin, String site, String trusted, RequestOrigin expected) {
    var headers = new DefaultHttpHeaders().set("Host", "127.0.0.1:8888");
    Stream.ofNullable(origin).forEach(value -> headers.set("Origin", value));
    Stream.ofNullable(site).forEach(value -> headers.set("Sec-Fetch-Site", value));

    assertThat(RequestOrigin.of(headers, trusted)).isEqualTo(expected);
  }

  @Test
  void aForeignPageReachesOnlyWhatADappNeeds() {
    assertThat(Stream.of(Category.values()).filter(RequestOrigin.FOREIGN_PAGE::mayReach))
        .containsExactlyInAnyOrder(
            Category.NODE,
            Category.CHAIN_RO,
            Category.CHAIN_RW,
            Category.TRACE_API,
            Category.HISTORY);
  }

  @Test
  void aForeignLinkMayOpenTheMetricsButSteersNothing() {
    assertThat(RequestOrigin.FOREIGN_LINK.mayReach(Category.PROMETHEUS)).isTrue();
    assertThat(RequestOrigin.FOREIGN_LINK.mayReach(Category.PRODUCER_RW)).isFalse();
  }
}
