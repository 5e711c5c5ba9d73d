#!/bin/sh
# cluster.sh FOLDER: a Slurm with two nodes of two CPUs, until SIGTERM. Run it as root under
# `unshare -nu`: its ports and host name are then its own, and all its files are in FOLDER.
set -eu
folder=$1
PATH=$PATH:/usr/sbin:/sbin

if [ "$(ip -o link show up | wc -l)" -ne 0 ]; then
    echo "cluster.sh: run it under unshare -nu" >&2
    exit 2
fi
hostname localhost
ip link set lo up
# With only 127.0.0.1, the C library finds no address to use, and Slurm's look-ups fail.
ip address add 127.0.0.2/8 dev lo

mkdir -p "$folder/state" "$folder/n1" "$folder/n2"
head -c 128 /dev/urandom >"$folder/munge.key"
chmod 400 "$folder/munge.key"
export SLURM_CONF="$folder/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/%n
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=100
SchedulerParameters=sched_interval=1,bf_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
KillWait=2
ReturnToService=2
NodeName=n1 NodeAddr=127.0.0.1 NodeHostname=localhost Port=17001 CPUs=2 RealMemory=1000
NodeName=n2 NodeAddr=127.0.0.1 NodeHostname=localhost Port=17002 CPUs=2 RealMemory=1000
PartitionName=both Nodes=n1,n2 Default=YES State=UP
PartitionName=second Nodes=n2 State=UP
END

daemons=
stop() {
    for pid in $daemons; do
        kill "$pid" 2>/dev/null || true
        wait "$pid" || true
    done
}
trap stop EXIT
trap exit INT TERM HUP

munged --foreground --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
    --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed" &
daemons=$!
until [ -S "$folder/munge.socket" ]; do
    kill -0 "$daemons"
    sleep 0.05
done
slurmctld -D &
daemons="$! $daemons"
for node in n1 n2; do
    slurmd -D -N "$node" &
    daemons="$! $daemons"
done
wait
