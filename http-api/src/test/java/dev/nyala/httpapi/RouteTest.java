package dev.nyala.httpapi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RouteTest {
  private static final Route.Family FAMILY = new Route.Family("/v1/test/", Category.CHAIN_RO, 200);

  record Params(
      Name accountName, @Default("10") long limit, Optional<Boolean> flag, List<Long> ids) {}

  private static final List<Route> ROUTES =
      List.of(
          FAMILY.direct(
              "required", "", Body.required(Params.class), (params, out) -> out.text(params)),
          FAMILY.direct(
              "optional", "", Body.optional(Params.class), (params, out) -> out.text(params)),
          FAMILY.direct("none", "", Body.NONE, (_, out) -> out.bool(true)));

  private static List<Route> failing(RuntimeException failure) {
    return List.of(
        FAMILY.direct(
            "now",
            "",
            Body.NONE,
            (_, _) -> {
              throw failure;
            }),
        FAMILY.later("later", "", Body.NONE, _ -> CompletableFuture.failedFuture(failure)));
  }

  @Test
  void fieldsAreTheRecordsComponentsInSnakeCase() {
    assertThat(
            Answer.of(
                    ROUTES,
                    "required",
                    "{'account_name':'alice','limit':'7','flag':true,'ids':[1,2],'other':0}")
                .json()
                .string())
        .isEqualTo(new Params(Name.of("alice"), 7, Optional.of(true), List.of(1L, 2L)).toString());
  }

  @Test
  void aFieldThatIsLeftOutHasItsDefault() {
    assertThat(Answer.of(ROUTES, "optional", "").json().string())
        .isEqualTo(new Params(Name.EMPTY, 10, Optional.empty(), List.of()).toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "required | \" \" | needs a JSON body",
        "required | {} | needs a JSON body",
        "none | {'a':1} | takes no parameters",
        "required | {'limit':'many'} | limit:",
        "required | {'account_name':'ALICE'} | account_name:"
      })
  void aBadBodyIsRefusedWithItsFault(String route, String body, String fault) {
    Answer answer = Answer.of(ROUTES, route, body);
    assertThat(answer.error()).isEqualTo("400 invalid_http_request");
    assertThat(answer.detail()).contains(fault);
  }

  @ParameterizedTest
  @CsvSource({
    "UNKNOWN_BLOCK, 400",
    "ACCOUNT_QUERY, 400",
    "UNSATISFIED_AUTHORIZATION, 401",
    "TX_DUPLICATE, 409",
    "EOF, 422",
    "EXPIRED_TX, 500"
  })
  void anErrorHasItsOwnStatusOnlyIfItComesAtOnce(ErrorCode code, int status) {
    List<Route> routes = failing(code.because("why"));
    assertThat(Answer.of(routes, "now", "").error()).isEqualTo(status + " " + code.wireName());
    assertThat(Answer.of(routes, "later", "").error()).isEqualTo("500 " + code.wireName());
  }

  @Test
  void aLongDetailIsCutUnlessErrorsAreVerbose() {
    List<Route> routes = failing(ErrorCode.ASSERT.because("x".repeat(2_000)));
    assertThat(Answer.of(routes, "now", "").detail()).isEqualTo("x".repeat(1_024) + "...");
    assertThat(routes.getFirst().answer(Bytes.EMPTY, true).resultNow().length())
        .isGreaterThan(2_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"now", "later"})
  void aFaultOfTheNodeIsNotReportedAsTheClientsMistake(String route) {
    assertThat(Answer.ask(failing(new IllegalStateException()), route, ""))
        .isCompletedExceptionally();
  }

  @Test
  void theOpenApiDocumentFollowsFromTheSameRecord() {
    Json paths =
        Json.parse(new JsonWriter().value(new OpenApi("v1", ROUTES)).toString()).get("paths");
    Json body = paths.get("/v1/test/required").get("post").get("requestBody");
    Json fields = body.get("content").get("application/json").get("schema").get("properties");
    assertThat(body.get("required").bool()).isTrue();
    assertThat(fields.fields().keySet()).containsExactly("account_name", "limit", "flag", "ids");
    assertThat(fields.get("ids").get("items").get("type").string()).isEqualTo("integer");
    assertThat(paths.get("/v1/test/none").get("post").has("requestBody")).isFalse();
  }

  @Test
  void anErrorsDetailCannotSteerATerminal() {
    List<Route> routes = failing(ErrorCode.EOSIO_ASSERT_MESSAGE.because("a\u001b[2J\u009b\nb"));
    assertThat(Answer.of(routes, "now", "").detail()).isEqualTo("a\\u001b[2J\\u009b\nb");
  }
}
