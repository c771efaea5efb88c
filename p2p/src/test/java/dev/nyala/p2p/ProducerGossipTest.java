package dev.nyala.p2p;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.p2p.wire.GossipEntry;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.Signature;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProducerGossipTest {
  @Test
  void noMessageIsEmptyOrLongerThanAPeerAccepts() {
    var entry = new GossipEntry(1, Name.of("eosio"), Bytes.EMPTY, Signature.K1.EMPTY);
    assertThat(ProducerGossip.messagesOf(List.of())).isEmpty();
    assertThat(ProducerGossip.messagesOf(Collections.nCopies(2_100, entry)))
        .extracting(message -> message.entries().size())
        .containsExactly(1_024, 1_024, 52);
  }
}
