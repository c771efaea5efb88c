package dev.nyala.statehistory.deepmind;

import dev.nyala.chain.state.ElasticLimit;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Ratio;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceLimitsRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.ResourceUsageRow;
import dev.nyala.chain.state.UsageAccumulator;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.json.JsonWriter;

/** The rows of permissions and resources, as the stream spells them. */
final class RowJson {
  private RowJson() {}

  static void permission(JsonWriter out, PermissionRow row, long parentId) {
    // nodeos makes a usage row with each permission but the reserved one, and numbers them from 0.
    out.beginObject()
        .field("usage_id", row.id() - 1)
        .field("parent", parentId)
        .field("owner", row.owner())
        .field("name", row.name())
        .field("last_updated", row.lastUpdated());
    AuthorityJson.authority(out.key("auth"), row.auth());
    out.endObject();
  }

  static void limits(JsonWriter out, ResourceLimitsRow row) {
    out.beginObject()
        .field("owner", row.owner())
        .field("net_weight", row.netWeight())
        .field("cpu_weight", row.cpuWeight())
        .field("ram_bytes", row.ramBytes())
        .endObject();
  }

  static void usage(JsonWriter out, ResourceUsageRow row) {
    out.beginObject().field("owner", row.owner());
    average(out.key("net_usage"), row.netUsage());
    average(out.key("cpu_usage"), row.cpuUsage());
    out.key("ram_usage").unsigned(row.ramUsage()).endObject();
  }

  static void config(JsonWriter out, ResourceConfigRow row) {
    elasticLimit(out.beginObject().key("cpu_limit_parameters"), row.cpuLimitParameters());
    elasticLimit(out.key("net_limit_parameters"), row.netLimitParameters());
    out.field("account_cpu_usage_average_window", row.accountCpuUsageAverageWindow())
        .field("account_net_usage_average_window", row.accountNetUsageAverageWindow())
        .endObject();
  }

  static void totals(JsonWriter out, ResourceStateRow row) {
    average(out.beginObject().key("average_block_net_usage"), row.averageBlockNetUsage());
    average(out.key("average_block_cpu_usage"), row.averageBlockCpuUsage());
    out.key("pending_net_usage").unsigned(row.pendingNetUsage());
    out.key("pending_cpu_usage").unsigned(row.pendingCpuUsage());
    out.key("total_net_weight").unsigned(row.totalNetWeight());
    out.key("total_cpu_weight").unsigned(row.totalCpuWeight());
    out.key("total_ram_bytes").unsigned(row.totalRamBytes());
    out.key("virtual_net_limit").unsigned(row.virtualNetLimit());
    out.key("virtual_cpu_limit").unsigned(row.virtualCpuLimit());
    out.endObject();
  }

  private static void average(JsonWriter out, UsageAccumulator average) {
    out.beginObject().field("last_ordinal", average.lastOrdinal());
    out.key("value_ex").unsigned(average.valueEx());
    out.key("consumed").unsigned(average.consumed()).endObject();
  }

  private static void elasticLimit(JsonWriter out, ElasticLimit limit) {
    out.beginObject().key("target").unsigned(limit.target());
    out.key("max").unsigned(limit.max());
    out.field("periods", limit.periods()).field("max_multiplier", limit.maxMultiplier());
    ratio(out.key("contract_rate"), limit.contractRate());
    ratio(out.key("expand_rate"), limit.expandRate());
    out.endObject();
  }

  private static void ratio(JsonWriter out, Ratio ratio) {
    out.beginObject()
        .field("numerator", ratio.numerator())
        .field("denominator", ratio.denominator())
        .endObject();
  }
}
