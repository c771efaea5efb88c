package dev.nyala.httpapi.chain;

import static dev.nyala.httpapi.chain.Reads.FAMILY;

import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.block.BlockSigningAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.SignedBlockHeader;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.ExtensionJson;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import java.util.List;

/** Blocks and their headers. */
public record BlockRoutes(Reads reads) {
  record Which(String blockNumOrId, boolean includeExtensions) {}

  record Numbered(long blockNum) {}

  public List<Route> routes() {
    Body<Which> which = Body.required(Which.class);
    return List.of(
        reads.route(
            "get_block",
            "A block, with its action data decoded.",
            which,
            (params, reader, out) ->
                BlockJson.expanded(out, find(params), reads.abis().in(reader.state()))),
        FAMILY.direct(
            "get_raw_block",
            "A block as it is packed.",
            which,
            (params, out) -> BlockJson.raw(out, find(params))),
        FAMILY.direct("get_block_header", "A block's signed header.", which, this::header),
        FAMILY.direct(
            "get_block_header_state",
            "A block's header, in the form that old clients take a reference block from.",
            which,
            this::headerState),
        FAMILY.direct(
            "get_block_info",
            "What a transaction needs of its reference block.",
            Body.required(Numbered.class),
            this::info));
  }

  private SignedBlock find(Which params) {
    String text = params.blockNumOrId();
    SignedBlock block;
    if (text.matches("[-+]?[0-9]{1,19}")) {
      block = reads.chain().blocks().byNumber(Json.of(text).uint32());
    } else if (text.matches("([0-9a-fA-F]{2}){1,32}")) {
      block = reads.chain().blocks().byId(Json.of(text).digest());
    } else {
      throw ErrorCode.BLOCK_ID_TYPE.because(
          "block_num_or_id is a block's number or its id, not " + Json.of(text));
    }
    if (block == null) {
      throw unknown(text);
    }
    return block;
  }

  private ChainException unknown(Object block) {
    return ErrorCode.UNKNOWN_BLOCK.because(
        "block "
            + block
            + " is not among this node's, which are "
            + reads.chain().blocks().earliestAvailable()
            + " to "
            + reads.chain().view().head().blockNum());
  }

  private void header(Which params, JsonWriter out) {
    SignedBlock block = find(params);
    BlockJson.header(
        out.beginObject().field("id", block.id()).key("signed_block_header"), block.signedHeader());
    if (params.includeExtensions()) {
      out.key("block_extensions").array(block.blockExtensions(), ExtensionJson::write);
    }
    out.endObject();
  }

  /** Since Savanna, nodeos fills in only the header's part of this. */
  private void headerState(Which params, JsonWriter out) {
    SignedBlock block = find(params);
    out.beginObject()
        .field("block_num", block.blockNum())
        .field("dpos_proposed_irreversible_blocknum", 0)
        .field("dpos_irreversible_blocknum", 0);
    AuthorityJson.schedule(out.key("active_schedule"), ProducerAuthoritySchedule.EMPTY);
    out.key("blockroot_merkle")
        .beginObject()
        .key("_active_nodes")
        .beginArray()
        .endArray()
        .field("_node_count", 0)
        .endObject();
    out.key("producer_to_last_produced")
        .beginArray()
        .endArray()
        .key("producer_to_last_implied_irb")
        .beginArray()
        .endArray();
    AuthorityJson.signingAuthority(
        out.key("valid_block_signing_authority"), new BlockSigningAuthority(0, List.of()));
    BlockJson.header(
        out.key("confirm_count").beginArray().endArray().field("id", block.id()).key("header"),
        block.signedHeader());
    AuthorityJson.schedule(
        out.key("pending_schedule")
            .beginObject()
            .field("schedule_lib_num", 0)
            .field("schedule_hash", Digest.ZERO)
            .key("schedule"),
        ProducerAuthoritySchedule.EMPTY);
    out.endObject()
        .key("activated_protocol_features")
        .nothing()
        .key("additional_signatures")
        .array(block.extensions().additionalSignatures(), JsonWriter::text)
        .endObject();
  }

  private void info(Numbered params, JsonWriter out) {
    Bytes packed = reads.chain().blocks().packedByNumber(params.blockNum());
    if (packed == null) {
      throw unknown(params.blockNum());
    }
    SignedBlockHeader signed = SignedBlockHeader.read(new ByteReader(packed));
    Digest id = signed.header().id();
    out.beginObject()
        .field("block_num", params.blockNum())
        .field("ref_block_num", params.blockNum() & 0xffff)
        .field("id", id);
    BlockJson.commonFields(out, signed.header())
        .field("producer_signature", signed.producerSignature())
        .field("ref_block_prefix", id.refBlockPrefix())
        .endObject();
  }
}
