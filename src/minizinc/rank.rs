//! Which shard this process is to search.

use fd_solver::Shard;

/// The variables that hold a process's rank, from 0, and the number of processes.
const MPI_VARIABLES: [(&str, &str); 2] =
    [("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"), ("PMI_RANK", "PMI_SIZE")];

fn variable(name: &str) -> Option<usize> {
    std::env::var(name).ok()?.parse().ok()
}

/// This task's place in a Slurm job array, from 0, and the number of tasks.
fn place_in_array() -> Result<Option<(usize, usize)>, String> {
    let [Some(id), Some(least), Some(count), most, step] =
        ["ID", "MIN", "COUNT", "MAX", "STEP"].map(|part| variable(&format!("SLURM_ARRAY_TASK_{part}")))
    else {
        return Ok(None);
    };
    let step =
        step.or_else(|| most?.checked_sub(least)?.checked_div(count.checked_sub(1)?)).unwrap_or(1).max(1);
    let last = count.saturating_sub(1).saturating_mul(step).saturating_add(least);
    match id.checked_sub(least).filter(|offset| offset % step == 0 && most.is_none_or(|most| most == last)) {
        Some(offset) => Ok(Some((offset / step, count))),
        None => Err("the tasks of this job array are not evenly numbered; say K/N instead".into()),
    }
}

/// Each task of an array may have several ranks, and then each of those is a shard.
fn from_environment() -> Result<(usize, usize), String> {
    let task = place_in_array()?;
    // A batch script has the rank 0 of `--ntasks` too, though it runs once. Only what `srun` starts is a step.
    let is_step = ["SLURM_STEP_ID", "SLURM_STEPID", "SLURM_STEP_NUM_TASKS"]
        .into_iter()
        .any(|it| variable(it).is_some());
    let under_slurm = || {
        let size = variable("SLURM_STEP_NUM_TASKS").or_else(|| variable("SLURM_NTASKS"));
        variable("SLURM_PROCID").zip(size).filter(|_| is_step || task.is_none())
    };
    let rank =
        MPI_VARIABLES.iter().find_map(|(rank, size)| variable(rank).zip(variable(size))).or_else(under_slurm);
    if task.or(rank).is_none() {
        return Err("no rank is set by Slurm, Open MPI or MPICH; say K/N instead".into());
    }
    let ((task, tasks), (rank, ranks)) = (task.unwrap_or((0, 1)), rank.unwrap_or((0, 1)));
    Ok((task.saturating_mul(ranks).saturating_add(rank), tasks.saturating_mul(ranks)))
}

/// Reads `K/N` or `auto`.
pub fn parse_shard(text: &str) -> Result<Shard, String> {
    const MOST_SHARDS: usize = 1 << 16;
    let (index, count) = if text == "auto" {
        from_environment()?
    } else {
        let numbers = text
            .split_once('/')
            .and_then(|(k, n)| k.parse::<usize>().ok()?.checked_sub(1).zip(n.parse().ok()));
        numbers.ok_or("expected `auto` or K/N, with K from 1")?
    };
    if index < count && count <= MOST_SHARDS {
        Ok(Shard { index, count })
    } else {
        Err(format!("K must be at most N, and N at most {MOST_SHARDS}"))
    }
}
