package dev.nyala.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The example in docs/contract-tests.md. */
class TicTacToeTest {
  static final Path EXAMPLES = Path.of(System.getProperty("nyala.root"), "contracts/examples");

  // example begins
  @AutoClose final TestChain chain = TestChain.start();

  @Test
  void theHostWinsWithARow() {
    chain.deploy("tictactoe", EXAMPLES.resolve("tictactoe"));
    chain.push(Call.of("tictactoe", "create", "[\"bob\", \"alice\"]").by("alice"));

    for (int column = 0; column < 2; column++) {
      chain.push(move("alice", 0, column));
      chain.push(move("bob", 1, column));
    }
    chain.advanceTime(Duration.ofDays(7));
    chain.push(move("alice", 0, 2));

    Value game = chain.rows("tictactoe", "alice", "games").getFirst();
    assertEquals("alice", game.get("winner").asText());
    var late = assertThrows(TransactionFailedException.class, () -> chain.push(move("bob", 1, 2)));
    assertEquals("the game is over", late.reason());
  }

  static Call move(String by, int row, int column) {
    String data = "[\"bob\", \"alice\", \"%s\", %d, %d]".formatted(by, row, column);
    return Call.of("tictactoe", "move", data).by(by);
  }
  // example ends
}
