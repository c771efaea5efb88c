package dev.nyala.chain.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.json.Json;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HistoryTraceTest {
  private static String trace(int ordinal, int creator, String receiver, String more) {
    return "{'action_ordinal':%d,'creator_action_ordinal':%d,'receiver':'%s','act':{'account':'game','name':'play','data':{}}%s}"
        .formatted(ordinal, creator, receiver, more);
  }

  private static Stream<String> tree(String... traces) {
    String answer = "{'id':'00','block_num':7,'traces':[" + String.join(",", traces) + "]}";
    return HistoryTrace.text(Json.parse(answer.replace('\'', '"'))).lines().skip(1);
  }

  @Test
  void anActionWhoseCreatorWasFilteredOutStandsAtTheTop() {
    assertThat(
            tree(
                trace(4, 3, "bob", ""),
                trace(2, 1, "alice", ""),
                trace(3, 1, "game", ",'console':'hi\\u001b','return_value_data':5")))
        .containsExactly(
            "  notifies alice of game::play",
            "  game::play [] {}",
            "    | hi ",
            "    returns 5",
            "    notifies bob");
  }

  @Test
  void ordinalsThatMakeNoSenseHideNoAction() {
    assertThat(
            tree(
                trace(0, 0, "game", ""),
                trace(1, 1, "game", ""),
                trace(1, 2, "game", ""),
                trace(2, 1, "game", "")))
        .hasSize(4);
  }
}
