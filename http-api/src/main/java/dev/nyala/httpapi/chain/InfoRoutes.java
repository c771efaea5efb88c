package dev.nyala.httpapi.chain;

import static dev.nyala.httpapi.chain.Reads.FAMILY;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureJson;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chain.query.LastVotes;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Default;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.block.FinalizerAuthority;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.genesis.WasmConfig;
import dev.nyala.protocol.json.JsonWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The chain's position, parameters, features, producers and finalizers. */
public record InfoRoutes(Reads reads, LastVotes votes, String version, String fullVersion) {
  record FeatureParams(
      @Default("0") long lowerBound,
      @Default("4294967295") long upperBound,
      boolean searchByBlockNum,
      boolean reverse) {}

  private record Rendered(ChainView view, Reply reply) {}

  public List<Route> routes() {
    var last = new AtomicReference<@Nullable Rendered>();
    return List.of(
        new Route.Family("/v1/chain/", Category.NODE, 200)
            .replying(
                "get_info",
                "The head and the last irreversible block.",
                Body.NONE,
                _ -> info(last)),
        reads.route(
            "get_consensus_parameters",
            "The chain's limits.",
            Body.NONE,
            (_, reader, out) -> parameters(reader.state(), out)),
        reads.route(
            "get_activated_protocol_features",
            "The features that are active.",
            Body.optional(FeatureParams.class),
            InfoRoutes::features),
        reads.route(
            "get_producer_schedule",
            "The active, pending and proposed producers.",
            Body.NONE,
            (_, reader, out) -> schedules(reader, out)),
        FAMILY.direct(
            "get_finalizer_info",
            "The finalizer policies, and each finalizer's last vote.",
            Body.NONE,
            (_, out) -> finalizers(out)));
  }

  /** The most frequent request of all, whose answer changes only with the view. */
  private Reply info(AtomicReference<@Nullable Rendered> last) {
    ChainView view = reads.chain().view();
    Rendered known = last.get();
    if (known != null
        && known.view().head().equals(view.head())
        && known.view().irreversible().equals(view.irreversible())
        && known.view().forkHead().equals(view.forkHead())) {
      return known.reply();
    }
    try (ChainReader reader = reads.chain().readHead()) {
      var rendered = new Rendered(reader.view(), Reply.json(200, out -> info(reader, out)));
      last.set(rendered);
      return rendered.reply();
    }
  }

  private void info(ChainReader reader, JsonWriter out) {
    ChainView view = reader.view();
    ResourceStateRow totals = ResourceLimits.totals(reader.state());
    ResourceConfigRow config = ResourceLimits.config(reader.state());
    out.beginObject()
        .field("server_version", serverVersion(fullVersion))
        .field("chain_id", view.chainId())
        .field("head_block_num", view.head().blockNum())
        .field("last_irreversible_block_num", view.irreversible().blockNum())
        .field("last_irreversible_block_id", view.irreversible().id())
        .field("head_block_id", view.head().id())
        .field("head_block_time", view.head().timestamp())
        .field("head_block_producer", view.head().producer());
    out.key("virtual_block_cpu_limit")
        .unsigned(totals.virtualCpuLimit())
        .key("virtual_block_net_limit")
        .unsigned(totals.virtualNetLimit());
    out.key("block_cpu_limit")
        .unsigned(config.cpuLimitParameters().max())
        .key("block_net_limit")
        .unsigned(config.netLimitParameters().max());
    out.field("server_version_string", version)
        .field("fork_db_head_block_num", view.forkHead().blockNum())
        .field("fork_db_head_block_id", view.forkHead().id())
        .field("server_full_version_string", fullVersion);
    out.key("total_cpu_weight")
        .unsigned(totals.totalCpuWeight())
        .key("total_net_weight")
        .unsigned(totals.totalNetWeight());
    out.field("earliest_available_block_num", reads.chain().blocks().earliestAvailable())
        .field("last_irreversible_block_time", view.irreversible().timestamp())
        .endObject();
  }

  /** Eight hexadecimal digits, where nodeos gives the start of its commit's hash. */
  public static String serverVersion(String fullVersion) {
    return Digest.of(Bytes.ofUtf8(fullVersion)).toString().substring(0, 8);
  }

  private static void parameters(StateReader state, JsonWriter out) {
    GlobalPropertyRow properties = GlobalPropertyRow.of(state);
    FeatureSet features = ProtocolStateRow.of(state).features();
    out.beginObject().key("chain_config").beginObject();
    for (ChainParameter parameter :
        features.has(Feature.ACTION_RETURN_VALUE) ? ChainParameter.ALL : ChainParameter.V0) {
      out.key(parameter.wireName()).unsigned(properties.configuration().get(parameter));
    }
    out.endObject();
    if (features.has(Feature.CONFIGURABLE_WASM_LIMITS2)) {
      WasmConfig wasm = properties.wasmConfiguration();
      out.key("wasm_config")
          .beginObject()
          .field("max_mutable_global_bytes", wasm.maxMutableGlobalBytes())
          .field("max_table_elements", wasm.maxTableElements())
          .field("max_section_elements", wasm.maxSectionElements())
          .field("max_linear_memory_init", wasm.maxLinearMemoryInit())
          .field("max_func_local_bytes", wasm.maxFuncLocalBytes())
          .field("max_nested_structures", wasm.maxNestedStructures())
          .field("max_symbol_bytes", wasm.maxSymbolBytes())
          .field("max_module_bytes", wasm.maxModuleBytes())
          .field("max_code_bytes", wasm.maxCodeBytes())
          .field("max_pages", wasm.maxPages())
          .field("max_call_depth", wasm.maxCallDepth())
          .endObject();
    }
    out.endObject();
  }

  private static void features(FeatureParams params, ChainReader reader, JsonWriter out) {
    List<ProtocolStateRow.Activation> all =
        ProtocolStateRow.of(reader.state()).activatedProtocolFeatures();
    out.beginObject().key("activated_protocol_features").beginArray();
    for (int i = 0; i < all.size(); i++) {
      int ordinal = params.reverse() ? all.size() - 1 - i : i;
      ProtocolStateRow.Activation activation = all.get(ordinal);
      long position = params.searchByBlockNum() ? activation.activationBlockNum() : ordinal;
      if (position >= params.lowerBound() && position <= params.upperBound()) {
        out.beginObject()
            .field("feature_digest", activation.featureDigest())
            .field("activation_ordinal", ordinal)
            .field("activation_block_num", activation.activationBlockNum());
        FeatureJson.describe(out, Feature.require(activation.featureDigest()));
        out.endObject();
      }
    }
    out.endArray().endObject();
  }

  private static void schedules(ChainReader reader, JsonWriter out) {
    BlockState head = reader.view().head();
    AuthorityJson.schedule(out.beginObject().key("active"), head.activeSchedule());
    Optional<ProducerAuthoritySchedule> pending =
        head instanceof DposState dpos
            ? Optional.of(dpos.pendingOrEmpty())
            : head.pendingSchedule();
    out.key("pending").orNull(pending, AuthorityJson::schedule);
    out.key("proposed")
        .orNull(
            Optional.of(GlobalPropertyRow.of(reader.state()).proposedSchedule())
                .filter(schedule -> !schedule.producers().isEmpty()),
            AuthorityJson::schedule)
        .endObject();
  }

  private void finalizers(JsonWriter out) {
    Optional<VotingPolicies> votingPolicies =
        reads.chain().view().head() instanceof SavannaState head
            ? Optional.of(head.votingPolicies())
            : Optional.empty();
    Optional<FinalizerPolicy> active = votingPolicies.map(VotingPolicies::active);
    Optional<FinalizerPolicy> pending = votingPolicies.flatMap(VotingPolicies::pending);
    List<LastVotes.Vote> last =
        Stream.concat(active.stream(), pending.stream())
            .flatMap(policy -> policy.finalizers().stream())
            .map(FinalizerAuthority::publicKey)
            .distinct()
            .flatMap(key -> votes.of(key).stream())
            .sorted(Comparator.comparing(vote -> vote.finalizer().description()))
            .toList();
    out.beginObject()
        .key("active_finalizer_policy")
        .orNull(active, AuthorityJson::policy)
        .key("pending_finalizer_policy")
        .orNull(pending, AuthorityJson::policy);
    out.key("last_tracked_votes")
        .array(
            last,
            (to, vote) ->
                to.beginObject()
                    .key("description")
                    .utf8(vote.finalizer().description())
                    .field("public_key", vote.finalizer().publicKey())
                    .field("is_vote_strong", vote.isStrong())
                    .field("finalizer_policy_generation", vote.policyGeneration())
                    .field("voted_for_block_id", vote.block().blockId())
                    .field("voted_for_block_num", vote.block().blockNum())
                    .field("voted_for_block_timestamp", vote.block().timestamp())
                    .endObject())
        .endObject();
  }
}
