package dev.nyala.statehistory.actions;

import dev.nyala.chain.control.BlockArchive;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.json.ExtensionJson;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The answer to {@code get_transaction}.
 *
 * @param receipt empty for onblock and error handlers, which have none, and if the node lacks the
 *     block
 */
record FoundTransaction(
    Digest id,
    long blockNum,
    BlockTimestamp blockTime,
    Optional<TransactionReceipt> receipt,
    List<ActionTrace> actions) {

  static FoundTransaction of(List<ActionTrace> actions, BlockArchive blocks) {
    ActionTrace first = actions.getFirst();
    Optional<TransactionReceipt> receipt =
        receipt(blocks.byNumber(first.blockNum()), first.trxId()::equals);
    return new FoundTransaction(
        first.trxId(), first.blockNum(), first.blockTime(), receipt, actions);
  }

  static FoundTransaction inBlock(IdPrefix id, OptionalLong blockNum, BlockArchive blocks) {
    if (blockNum.isEmpty()) {
      throw ErrorCode.TX_NOT_FOUND.because(
          "the history holds no action of transaction "
              + id.digits()
              + "; check --filter-on, or give block_num_hint");
    }
    SignedBlock block = blocks.byNumber(blockNum.getAsLong());
    Optional<TransactionReceipt> receipt = receipt(block, id::matches);
    if (block == null || receipt.isEmpty()) {
      throw ErrorCode.TX_NOT_FOUND.because(
          "transaction "
              + id.digits()
              + " is neither in the history nor in block "
              + blockNum.getAsLong());
    }
    return new FoundTransaction(
        receipt.get().id(), block.blockNum(), block.timestamp(), receipt, List.of());
  }

  private static Optional<TransactionReceipt> receipt(
      @Nullable SignedBlock block, Predicate<Digest> isWanted) {
    return Stream.ofNullable(block)
        .flatMap(each -> each.transactions().stream())
        .filter(receipt -> isWanted.test(receipt.id()))
        .findFirst();
  }

  void write(JsonWriter out, PastAbis abis, long irreversibleNum) {
    out.beginObject()
        .field("id", id)
        .key("trx")
        .orNull(
            receipt,
            (to, present) -> receiptAndContent(to, present, abis.ofTransaction(blockNum, actions)));
    out.field("block_time", blockTime)
        .field("block_num", blockNum)
        .field("last_irreversible_block", irreversibleNum);
    out.key("traces")
        .array(actions, (to, action) -> new TraceJson(abis.of(action)).action(to, action))
        .endObject();
  }

  private static void receiptAndContent(
      JsonWriter out, TransactionReceipt receipt, AbiSource abis) {
    BlockJson.receiptFields(out.beginObject().key("receipt").beginObject(), receipt.header())
        .key("trx")
        .beginArray();
    switch (receipt) {
      case TransactionReceipt.Deferred deferred ->
          out.number(0).text(deferred.id()).endArray().endObject();
      case TransactionReceipt.Packed(var _, PackedTransaction packed) -> {
        TransactionJson.packed(out.number(1), packed);
        out.endArray().endObject();
        signed(out.key("trx"), packed, abis);
      }
    }
    out.endObject();
  }

  private static void signed(JsonWriter out, PackedTransaction packed, AbiSource abis) {
    new TransactionJson(abis).fields(out.beginObject(), packed.transaction());
    out.key("transaction_extensions")
        .array(packed.transaction().transactionExtensions(), ExtensionJson::write);
    out.key("signatures").array(packed.signatures(), JsonWriter::text);
    out.key("context_free_data").array(packed.contextFreeData(), JsonWriter::hex).endObject();
  }
}
