package dev.nyala.cleos.session;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTextTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "[alice bob,,eosio.token,]           | [\"alice\",\"bob\",\"eosio.token\"]",
        "{a: 1 12: [true null] 'b c': 'd\"'} | {\"a\":1,\"12\":[true,null],\"b c\":\"d\\\"\"}",
        "[1.50, -7, +7, 0x1F, 0o17, 0b101]   | [\"1.50\",-7,7,31,15,5]",
        "[18446744073709551615, 1abc, 0x]    | [\"18446744073709551615\",\"1abc\",\"0x\"]",
        "[\"a, [b]: \\\"c\\\" \\u00e9\"]     | [\"a, [b]: \\\"c\\\" é\"]",
        "[{a: {}} {b: []}]                   | [{\"a\":{}},{\"b\":[]}]"
      })
  void quotesAndCommasMayBeLeftOut(String typed, String meant) {
    assertThat(TypedJson.read(typed).toJson()).isEqualTo(meant);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[alice", "[\"alice]", "{a}", "[a] b", "[a@b]", "[a}"})
  void whatIsUnfinishedOrUnclearIsRefused(String typed) {
    assertThatThrownBy(() -> TypedJson.read(typed)).hasMessageContaining("Fail to parse JSON");
  }

  @Test
  void aFileMayBeUtf16AndItsErrorsNameTheLine(@TempDir Path folder) throws IOException {
    Path file = Files.write(folder.resolve("data"), "[\r\n\"é\"\r\n]".getBytes(UTF_16));
    assertThat(TypedJson.read(file.toString()).toJson()).isEqualTo("[\"é\"]");
    Files.writeString(file, "[\n1,\n2 }");
    assertThatThrownBy(() -> TypedJson.read(file.toString()))
        .hasMessageContainingAll(file.toString(), "line 3");
  }

  @Test
  void aFileInAnotherEncodingIsRefused(@TempDir Path folder) throws IOException {
    Path file = Files.write(folder.resolve("data"), "[\"café\"]".getBytes(ISO_8859_1));
    assertThatThrownBy(() -> TypedJson.read(file.toString()))
        .hasMessageContainingAll(file.toString(), "Save it as UTF-8");
  }

  @Test
  void aWordIsAMissingFileExceptAsAnActionsData() {
    assertThatThrownBy(() -> TypedJson.read("trx.txt")).hasMessageContaining("nor a file");
    assertThatThrownBy(() -> TypedJson.readActionData("a/b")).hasMessageContaining("nor a file");
    assertThat(TypedJson.readActionData("alice").toJson()).isEqualTo("\"alice\"");
  }

  @Test
  void aWholeNumberWithAPointIsANumberExceptAsAnActionsData() {
    assertThat(TypedJson.read("[-1.0 0.0 1.05 -0.0]").toJson())
        .isEqualTo("[-1,0,\"1.05\",\"-0.0\"]");
    assertThat(TypedJson.readActionData("[1.0]").toJson()).isEqualTo("[\"1.0\"]");
  }

  @Test
  void jsonIsLaidOutAsByCleos() {
    assertThat(PrettyJson.of(TypedJson.read("{a: [{b: 1} {}] c: [] d: [[1 x]]}")))
        .isEqualTo(
            """
            {
              "a": [{
                  "b": 1
                },{}
              ],
              "c": [],
              "d": [[
                  1,
                  "x"
                ]
              ]
            }\
            """);
  }
}
