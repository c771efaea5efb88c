package dev.nyala.cleos.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.session.UsageException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InvocationTest {
  private final List<String> seen = new ArrayList<>();
  private final Command root =
      Command.group(
              "cleos",
              "",
              () ->
                  List.of(
                      Command.of(
                              "go",
                              "",
                              session ->
                                  Stream.of(
                                          "to",
                                          "memo",
                                          "--permission",
                                          "--key",
                                          "--json",
                                          "--limit")
                                      .filter(session.arguments()::has)
                                      .forEach(
                                          name -> seen.add(name + session.arguments().all(name))))
                          .required("to", "")
                          .optional("memo", "")
                          .options("-p,--permission", "")
                          .optionOrFlag("-k,--key", "")
                          .flag("-j,--json", "")
                          .option("-l,--limit", "")))
          .options("--files", "");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "go -p a b bob           | to[bob] --permission[a, b]",
        "go bob -p a -p go       | to[bob] --permission[a, go]",
        "go -k bob               | to[bob] --key[]",
        "go -k secret bob        | to[bob] --key[secret]",
        "go bob -jl5             | to[bob] --json[] --limit[5]",
        "go --limit=a=b bob -1   | to[bob] memo[-1] --limit[a=b]",
        "go -- -j -p             | to[-j] memo[-p]",
        "go --- -!               | to[---] memo[-!]",
        "go [a,b] -p [c,d] [e]   | to[[a,b]] --permission[c, d, e]",
        "--files a b go go       | to[go]"
      })
  void wordsGoWhereCleosPutsThem(String line, String expected) {
    assertThat(run(line)).isZero();
    assertThat(String.join(" ", seen)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "go, 106, to is required",
    "og, 106, 'og'",
    "go a b c, 109, expected: c",
    "go a --files x, 109, goes before",
    "go a --json=maybe, 104, true or false",
    "go caf\ufffd, 104, to is not UTF-8",
    "go a -l, 114, --limit needs"
  })
  void aMistakeHasItsStatusAndRunsNothing(String line, int status, String message) {
    assertThatThrownBy(() -> run(line))
        .isInstanceOfSatisfying(
            UsageException.class, mistake -> assertThat(mistake.status()).isEqualTo(status))
        .hasMessageContaining(message);
    assertThat(seen).isEmpty();
  }

  private int run(String line) {
    return new Invocation(root, List.of(line.split(" ", -1)))
        .run(new Terminal(System.in, System.out, System.err));
  }
}
