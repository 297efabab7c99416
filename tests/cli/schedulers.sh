#!/usr/bin/env bash
# The recipes in samples, on real schedulers. Slurm gets a network of its own, with only loopback.
# shellcheck disable=SC2016,SC2034 # inner shells expand these; the commands are used by name
source "$(dirname "$0")/tap.sh"

bench=(bench --bytes '8,64' --survive jpeg --psnr 42 --attacks 'noise:3,jpeg:40' --json photos)
sim=(sim --code picture-half --bits 256 --snr 1 --blocks 30 --json)
embed=(embed -m 'two words {} $HOME' --survive jpeg --json photos marked)

# compare_with_unsharded RUNNER: the runner takes a work folder and a command, and prints the result.
compare_with_unsharded() {
    photos
    local command words
    for command in bench sim embed; do
        declare -n words=$command
        dirtypaper "${words[@]}" | timeless >whole.json
        [[ $command != embed ]] || mv marked whole
        "$1" "work $command" "${words[@]}" | timeless | diff whole.json -
        # Every shard did a share, and the last run found nothing left to do.
        for shard in 1 2 3; do
            holds 'length > 1' "work $command/shard-$shard.journal"
        done
        equal "$(cat "work $command"/shard-*.journal | grep -c '"item"')" \
            "$(grep -c '"item"' "work $command/all.journal")"
    done
    diff -r whole marked
}

on_parallel() {
    HOME=$PWD bash "$source_dir/samples/gnu-parallel.sh" 3 "$@"
}

test_gnu_parallel() {
    needs parallel jq
    compare_with_unsharded on_parallel
}

configure_slurm() {
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
END
}

# await COMMAND...: tries for five minutes.
await() {
    for _ in {1..300}; do
        "$@" && return
        sleep 1
    done
    tail "$cluster"/*.log >&2
    fail "still not true: $*"
}

# Everything runs in the namespaces of one process, and ends when that does.
start_slurm() {
    cluster=$PWD/cluster
    export SLURM_CONF=$cluster/slurm.conf
    mkdir -p "$cluster"/{state,spool}
    configure_slurm
    unshare --net --uts --pid --mount-proc --kill-child bash -ec '
        cd cluster
        hostname localhost
        ip link set lo up
        ip address add 127.0.0.2/8 dev lo # getaddrinfo ignores 127.0.0.1 when it asks for IPv4
        mungekey --keyfile munge.key
        munged --force --key-file munge.key --socket "$PWD/munge.socket" --pid-file munge.pid \
            --seed-file munge.seed --log-file munge.log
        slurmctld -D &>slurmctld.log &
        slurmd -D &>slurmd.log &
        wait' &
    keeper=$!
    trap 'kill -KILL $keeper' EXIT
}

in_cluster() {
    nsenter --target "$keeper" --net --uts "$@"
}

node_is_idle() {
    [[ $(in_cluster sinfo --noheader --format %T) == idle ]]
}

queue_is_empty() {
    local queue
    queue=$(in_cluster squeue --noheader) && [[ -z $queue ]]
}

on_slurm() {
    in_cluster bash "$source_dir/samples/slurm-array.sh" 3 "$@" >&2
    await queue_is_empty
    cat "$1/result.txt"
}

test_slurm() {
    PATH+=:/usr/sbin
    needs slurmctld slurmd sbatch munged ip jq
    unshare --net --uts --pid --mount-proc --fork true || skip 'namespaces need root'
    start_slurm
    await test -e "$cluster/slurmd.pid"
    await node_is_idle
    compare_with_unsharded on_slurm
}

run_tests "$@"
