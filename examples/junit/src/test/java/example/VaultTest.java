package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nyala.testing.Call;
import dev.nyala.testing.Row;
import dev.nyala.testing.TestChain;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class VaultTest {
  @AutoClose final TestChain chain = TestChain.start();

  @Test
  void theOnlyStakerGetsThePot() {
    chain.deploy("vault", Path.of("../../contracts/examples/vault"));
    chain.setRow("vault", "vault", "stakes", Row.of("bob", "[\"bob\", 30000, 0]"));

    chain.startProfile();
    chain.push(Call.of("vault", "reward", "[1000]").by("vault"));

    assertEquals(1, chain.stopProfile().hostCalls().get("db_update_i64"));
    assertEquals(1000, chain.rows("vault", "vault", "stakes").getFirst().get("earned").asLong());
  }
}
