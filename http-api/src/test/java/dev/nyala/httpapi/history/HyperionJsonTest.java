package dev.nyala.httpapi.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.query.AbiCache;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionReceipt;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.actions.ActionGroup;
import dev.nyala.statehistory.actions.ActionSearch;
import dev.nyala.statehistory.actions.KeptBlock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class HyperionJsonTest {
  private static final Name NOTE = Name.of("note");
  private static final String ABI =
      """
      {"version": "eosio::abi/1.1", "actions": [{"name": "note", "type": "note"}],
       "structs": [{"name": "note", "base": "", "fields": [{"name": "n", "type": "uint8"}]}]}
      """;

  private int decodings;

  @Test
  void aTransactionsActionIsDecodedOnce() {
    assertThat(inTransaction(false)).contains("\"data\":{\"n\":7}").doesNotContain("ds_error");
    assertThat(decodings).isOne();
  }

  @Test
  void pastTheDeadlineDataIsLeftAsHex() {
    assertThat(inTransaction(true)).contains("\"data\":\"07\"", "\"ds_error\":true");
    assertThat(decodings).isZero();
  }

  private String inTransaction(boolean isLate) {
    var found =
        new ActionSearch.Found(
            note(),
            new KeptBlock(
                1, BlockTimestamp.ZERO, Optional.empty(), Optional.empty(), Optional.empty()),
            Optional.empty(),
            account -> {
              decodings++;
              return new AbiCache(Duration.ofMinutes(1)).of(account, AbiJson.pack(Json.parse(ABI)));
            });
    var out = new JsonWriter();
    new HyperionJson(false, () -> isLate).inTransaction(out, found, 1);
    return out.toString();
  }

  private static ActionGroup note() {
    var receipt = new ActionReceipt(NOTE, Digest.ZERO, 1, 1, List.of(), 1, 1);
    var act = new Action(NOTE, NOTE, List.of(), Bytes.fromHex("07"));
    return new ActionGroup(
        new ActionTrace(
            1,
            0,
            0,
            Optional.of(receipt),
            NOTE,
            act,
            false,
            0,
            Bytes.EMPTY,
            Digest.ZERO,
            2,
            BlockTimestamp.ZERO,
            Optional.empty(),
            List.of(),
            Optional.empty(),
            OptionalLong.empty(),
            Bytes.EMPTY),
        List.of(receipt));
  }
}
