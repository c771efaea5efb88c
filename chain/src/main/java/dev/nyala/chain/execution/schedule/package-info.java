/**
 * What becomes of the producers and finalizers that a system contract proposes. Start at {@link
 * dev.nyala.chain.execution.schedule.ScheduleProposals}.
 */
@NullMarked
package dev.nyala.chain.execution.schedule;

import org.jspecify.annotations.NullMarked;
