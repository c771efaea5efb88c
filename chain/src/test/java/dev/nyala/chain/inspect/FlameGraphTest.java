package dev.nyala.chain.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.protocol.json.Json;
import dev.nyala.wasm.profile.CallTree;
import org.junit.jupiter.api.Test;

class FlameGraphTest {
  @Test
  void aFunctionsNameCannotEndTheElementThatHoldsIt() {
    String name = "</script><script>alert(1)</script><!-- SCRIPT CALLS";
    String page = FlameGraph.of(new CallTree(new CallTree.Label(CallTree.Kind.FUNCTION, "", name)));
    String opening = "type=\"application/json\">";
    int start = page.indexOf(opening) + opening.length();
    String data = page.substring(start, page.indexOf('<', start));
    assertThat(Json.parse(data).get("names").elements().getFirst().text()).isEqualTo(name);
  }
}
