#!/usr/bin/env bash
# Starts or stops a Slurm of one node on loopback, for the tests. It checks nobody's identity, so it belongs in a
# container or on a machine of one's own. It needs root, slurmctld and slurmd.
#   export HALL_TEST_SLURM=$(tools/testing/slurm.sh start)
#   tools/testing/slurm.sh stop
set -euo pipefail

if [[ ${1:-} == stop ]]; then
  folder=$(dirname "$HALL_TEST_SLURM")
  kill $(cat "$folder"/*.pid)
  exit
fi

folder=$(mktemp -d)
export SLURM_CONF=$folder/slurm.conf
mkdir "$folder/state" "$folder/spool"
echo CgroupPlugin=cgroup/v1 >"$folder/cgroup.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=hall
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
ReturnToService=2
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=first Nodes=localhost Default=YES
PartitionName=second Nodes=localhost
CONF
slurmctld </dev/null >&2
slurmd -N localhost </dev/null >&2
for _ in {1..60}; do
  [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]] && echo "$SLURM_CONF" && exit
  sleep 0.5
done
cat "$folder"/*.log >&2
exit 1
