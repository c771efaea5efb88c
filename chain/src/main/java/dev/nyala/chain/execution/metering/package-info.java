/**
 * Measures and bills one transaction: its time ({@link
 * dev.nyala.chain.execution.metering.TransactionTimer}), its CPU and NET ({@link
 * dev.nyala.chain.execution.metering.TransactionBill}) and its RAM ({@link
 * dev.nyala.chain.execution.metering.RamBill}). What an account can afford is decided in {@code
 * dev.nyala.chain.resource}.
 */
@NullMarked
package dev.nyala.chain.execution.metering;

import org.jspecify.annotations.NullMarked;
