package dev.nyala.node.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.config.Settings;
import dev.nyala.feeds.FeedChain;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryServicesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"kafka", "feeds/postgres", "feeds/webhook"})
  void aFeedFollowsTheChainToItsNewId(String name) {
    Path store = folder.resolve(name);
    Digest newId = Digest.fromHex("01".repeat(32));
    open(store, Digest.ZERO);

    var settings = Settings.read(List.of("--data-dir=" + folder, "--config-dir=" + folder));
    Digest idOfAKilledStart = Digest.fromHex("02".repeat(32));
    HistoryServices.reassign(settings, Digest.ZERO, idOfAKilledStart);
    HistoryServices.reassign(settings, idOfAKilledStart, newId);

    assertThat(FeedChain.in(store, newId).formerIds()).contains(Digest.ZERO);

    assertThatCode(() -> open(store, newId)).doesNotThrowAnyException();
    assertThatThrownBy(() -> open(store, Digest.ZERO)).hasMessageContaining("chain " + newId);
  }

  private static void open(Path store, Digest chainId) {
    try (IndexStore opened = IndexStore.open(store, 1, chainId, "abis")) {
      opened.commit();
    }
  }
}
