# Runs outputs for ubuntu-x86_64 and ubuntu-aarch64. Nothing is added, so an output that needs the builder's tools fails.
ARG BASE=ubuntu:24.04
FROM ${BASE} AS bare
LABEL toolchain-matrix.image=ubuntu
