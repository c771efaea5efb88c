package dev.nyala.feeds.zeromq;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.feeds.record.BlockAbis;
import dev.nyala.feeds.record.BlockInfo;
import dev.nyala.feeds.record.FeedBlock;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedTransaction;
import java.io.IOException;
import java.util.Map;
import java.util.Set;

/** One block's messages: the block's own, and then its transactions' in their order. */
final class BlockMessages {
  /** The plugin never sends these, by contract. */
  private static final Map<Name, Name> LEFT_OUT =
      Map.of(SystemNames.EOSIO, Name.of("onblock"), Name.of("blocktwitter"), Name.of("tweet"));

  /** Takes messages, and may block. */
  interface Target {
    void send(MessageType type, JsonWriter json) throws IOException;
  }

  private final FeedBlock block;
  private final BlockInfo info;
  private final Chain chain;
  private final Set<Name> whitelist;
  private final BlockAbis abis;
  private final Balances balances;

  BlockMessages(FeedBlock block, Chain chain, Set<Name> whitelist) throws IOException {
    this.block = block;
    this.chain = chain;
    this.whitelist = whitelist;
    info = block.info();
    abis = block.abisAtStart();
    balances =
        new Balances(
            block,
            block.transactions().stream()
                .flatMap(transaction -> ActionTree.of(transaction).stream())
                .flatMap(tree -> new Parties(tree).holdings().stream()));
  }

  void writeTo(Target target) throws IOException {
    target.send(MessageType.ACCEPTED_BLOCK, accepted());
    for (RecordedTransaction transaction : block.transactions()) {
      if (transaction.receipt().status() == TransactionStatus.EXECUTED) {
        writeTraces(transaction, target);
      } else {
        target.send(MessageType.FAILED_TRANSACTION, failed(transaction));
        transaction.executedActions().forEach(abis::pass);
      }
    }
  }

  private void writeTraces(RecordedTransaction transaction, Target target) throws IOException {
    for (ActionTree tree : ActionTree.of(transaction)) {
      Action act = tree.action().act();
      var parties = new Parties(tree);
      if (act.name().equals(LEFT_OUT.get(act.account()))
          || !(whitelist.isEmpty() || parties.includeAnyOf(whitelist))) {
        tree.forEach(abis::pass);
      } else {
        target.send(MessageType.ACTION_TRACE, trace(transaction.id(), tree, parties));
      }
    }
  }

  /** The view is closed before the message waits for its receiver. */
  private JsonWriter trace(Digest transactionId, ActionTree tree, Parties parties) {
    var message = new TraceMessage(info, transactionId, abis, tree);
    try (ChainReader head = chain.readHead()) {
      return message.finish(parties, balances, head.state());
    }
  }

  private JsonWriter accepted() {
    var out = new JsonWriter().beginObject().field("accepted_block_num", info.num());
    out.key("accepted_block_timestamp").orNull(info.time(), JsonWriter::text);
    out.key("accepted_block_producer").orNull(info.producer(), JsonWriter::name);
    out.key("accepted_block_digest")
        .orNull(info.header().map(BlockHeader::digest), JsonWriter::text);
    return out.endObject();
  }

  private JsonWriter failed(RecordedTransaction transaction) {
    TransactionStatus status = transaction.receipt().status();
    return new JsonWriter()
        .beginObject()
        .field("trx_id", transaction.id())
        .field("block_num", info.num())
        .field("status_name", status.wireName())
        .field("status_int", status.code())
        .endObject();
  }
}
