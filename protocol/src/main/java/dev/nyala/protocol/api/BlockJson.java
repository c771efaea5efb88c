package dev.nyala.protocol.api;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.block.BlockExtensions;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.FinalityExtension;
import dev.nyala.protocol.block.HeaderExtensions;
import dev.nyala.protocol.block.OrderedDiff;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.SignedBlockHeader;
import dev.nyala.protocol.block.TransactionReceipt;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.json.ExtensionJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Blocks as JSON: raw, field for field as they are packed, or with their extensions and
 * transactions spelled out.
 */
public final class BlockJson {
  private BlockJson() {}

  public static void raw(JsonWriter out, SignedBlock block) {
    rawHeaderFields(out.beginObject(), block.signedHeader());
    out.key("transactions")
        .array(
            block.transactions(),
            (to, receipt) -> {
              receiptFields(to.beginObject(), receipt.header()).key("trx").beginArray();
              switch (receipt) {
                case TransactionReceipt.Deferred deferred -> to.number(0).text(deferred.id());
                case TransactionReceipt.Packed packed ->
                    TransactionJson.packed(to.number(1), packed.trx());
              }
              to.endArray().endObject();
            });
    out.key("block_extensions").array(block.blockExtensions(), ExtensionJson::write).endObject();
  }

  public static void header(JsonWriter out, SignedBlockHeader header) {
    rawHeaderFields(out.beginObject(), header);
    out.endObject();
  }

  /** The form that {@code get_block} gives. */
  public static void expanded(JsonWriter out, SignedBlock block, AbiSource abis) {
    commonFields(out.beginObject(), block.header())
        .key("new_producers")
        .orNull(block.header().newProducers(), AuthorityJson::singleKeySchedule);
    HeaderExtensions extensions = block.header().extensions();
    if (!extensions.protocolFeatures().isEmpty()) {
      out.key("new_protocol_features")
          .array(
              extensions.protocolFeatures(),
              (to, digest) -> to.beginObject().field("feature_digest", digest).endObject());
    }
    out.optionalField(
        "new_producer_schedule", extensions.scheduleChange(), AuthorityJson::schedule);
    out.optionalField("finality_extension", extensions.finality(), BlockJson::finality);
    out.field("producer_signature", block.producerSignature());
    var transactions = new TransactionJson(abis);
    out.key("transactions")
        .array(
            block.transactions(),
            (to, receipt) -> {
              receiptFields(to.beginObject(), receipt.header()).key("trx");
              switch (receipt) {
                case TransactionReceipt.Deferred deferred -> to.text(deferred.id());
                case TransactionReceipt.Packed packed -> transactions.expanded(to, packed.trx());
              }
              to.endObject();
            });
    BlockExtensions attachments = block.extensions();
    if (!attachments.additionalSignatures().isEmpty()) {
      out.key("additional_signatures")
          .beginObject()
          .key("signatures")
          .array(attachments.additionalSignatures(), JsonWriter::text)
          .endObject();
    }
    out.optionalField("qc_extension", attachments.certificate(), BlockJson::certificate);
    out.field("id", block.id())
        .field("block_num", block.blockNum())
        .field("ref_block_prefix", block.id().refBlockPrefix())
        .endObject();
  }

  /** The header's fields from its time to its schedule version. */
  @CanIgnoreReturnValue
  public static JsonWriter commonFields(JsonWriter out, BlockHeader header) {
    return out.field("timestamp", header.timestamp())
        .field("producer", header.producer())
        .field("confirmed", header.confirmed())
        .field("previous", header.previous())
        .field("transaction_mroot", header.transactionMroot())
        .field("action_mroot", header.actionMroot())
        .field("schedule_version", header.scheduleVersion());
  }

  @CanIgnoreReturnValue
  public static JsonWriter receiptFields(JsonWriter out, ReceiptHeader receipt) {
    return out.field("status", receipt.status().wireName())
        .field("cpu_usage_us", receipt.cpuUsageUs())
        .field("net_usage_words", receipt.netUsageWords());
  }

  private static void rawHeaderFields(JsonWriter out, SignedBlockHeader signed) {
    BlockHeader header = signed.header();
    commonFields(out, header)
        .optionalField("new_producers", header.newProducers(), AuthorityJson::singleKeySchedule);
    out.key("header_extensions")
        .array(header.headerExtensions(), ExtensionJson::write)
        .field("producer_signature", signed.producerSignature());
  }

  private static void finality(JsonWriter out, FinalityExtension finality) {
    out.beginObject()
        .key("qc_claim")
        .beginObject()
        .field("block_num", finality.qcClaim().blockNum())
        .field("is_strong_qc", finality.qcClaim().isStrongQc())
        .endObject();
    out.optionalField(
        "new_finalizer_policy_diff",
        finality.newFinalizerPolicyDiff(),
        (to, diff) -> {
          to.beginObject()
              .field("generation", diff.generation())
              .key("threshold")
              .unsigned(diff.threshold());
          edits(to.key("finalizers_diff"), diff.finalizersDiff(), AuthorityJson::finalizer)
              .endObject();
        });
    out.optionalField(
        "new_proposer_policy_diff",
        finality.newProposerPolicyDiff(),
        (to, diff) -> {
          to.beginObject()
              .field("version", diff.version())
              .field("proposal_time", diff.proposalTime());
          edits(to.key("producer_auth_diff"), diff.producerAuthDiff(), AuthorityJson::producer)
              .endObject();
        });
    out.endObject();
  }

  private static <T extends Packable> JsonWriter edits(
      JsonWriter out, OrderedDiff<T> diff, BiConsumer<JsonWriter, T> element) {
    out.beginObject()
        .key("remove_indexes")
        .array(diff.removeIndexes(), (to, index) -> to.number(index));
    return out.key("insert_indexes")
        .array(
            diff.insertIndexes(),
            (to, insertion) -> {
              element.accept(to.beginArray().number(insertion.index()), insertion.value());
              to.endArray();
            })
        .endObject();
  }

  private static void certificate(JsonWriter out, QuorumCertificate qc) {
    votes(
        out.beginObject()
            .key("qc")
            .beginObject()
            .field("block_num", qc.blockNum())
            .key("active_policy_sig"),
        qc.activePolicySig());
    out.optionalField("pending_policy_sig", qc.pendingPolicySig(), BlockJson::votes)
        .endObject()
        .endObject();
  }

  private static void votes(JsonWriter out, QcSignature votes) {
    out.beginObject()
        .optionalField("strong_votes", votes.strongVotes(), JsonWriter::text)
        .optionalField("weak_votes", votes.weakVotes(), JsonWriter::text)
        .field("sig", votes.sig())
        .endObject();
  }

  /** Reads the raw form. As in nodeos, any field may be left out. */
  public static SignedBlock read(Json json) {
    var header =
        new BlockHeader(
            json.find("timestamp")
                .map(Json::text)
                .map(BlockTimestamp::of)
                .orElse(BlockTimestamp.ZERO),
            json.find("producer").map(Json::name).orElse(Name.EMPTY),
            json.find("confirmed").map(count -> (int) count.int64() & 0xffff).orElse(1),
            json.find("previous").map(Json::digest).orElse(Digest.ZERO),
            json.find("transaction_mroot").map(Json::digest).orElse(Digest.ZERO),
            json.find("action_mroot").map(Json::digest).orElse(Digest.ZERO),
            json.find("schedule_version").map(Json::uint32).orElse(0L),
            json.find("new_producers").map(AuthorityJson::readSingleKeySchedule),
            json.get("header_extensions").list(ExtensionJson::read));
    return new SignedBlock(
        header,
        json.find("producer_signature")
            .map(Json::string)
            .map(Signature::parse)
            .orElse(Signature.K1.EMPTY),
        json.get("transactions").list(BlockJson::readReceipt),
        json.get("block_extensions").list(ExtensionJson::read));
  }

  private static TransactionReceipt readReceipt(Json json) {
    String status = json.get("status").text();
    var header =
        new ReceiptHeader(
            Arrays.stream(TransactionStatus.values())
                .filter(
                    each ->
                        each.wireName().equals(status)
                            || status.equals(String.valueOf(each.code())))
                .findFirst()
                .orElseThrow(
                    () ->
                        ErrorCode.BAD_CAST.because(
                            json.get("status") + " is no status of a transaction")),
            json.get("cpu_usage_us").uint32(),
            json.get("net_usage_words").uint32());
    List<Json> pair = json.get("trx").elements();
    if (pair.size() != 2) {
      throw ErrorCode.BAD_CAST.because("trx is [0, id] or [1, packed transaction]");
    }
    return pair.get(0).int64() == 0
        ? new TransactionReceipt.Deferred(header, pair.get(1).digest())
        : new TransactionReceipt.Packed(
            header, new TransactionInput(AbiSource.NONE).packed(pair.get(1)));
  }
}
