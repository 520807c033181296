//! What `solve` does with a model short of solving it: gathers its files, describes it, or writes it out.

use std::cell::Cell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use fd_solver::Limits;
use minizinc_front::{Compiler, FlatZincForm, Instance, Message};

use super::args::{FlatZincFormat, SolveArgs};
use super::files::{Project, choice, has_extension};
use super::report;
use crate::report::{Destination, Failure, write_file};

fn add(compiler: &mut Compiler, path: &Path, args: &SolveArgs) -> Result<(), String> {
    if path != Path::new("-") {
        compiler.add_file(path);
        return Ok(());
    }
    let text =
        crate::source::read(path).map_err(|error| format!("cannot read the standard input: {error}"))?;
    let is_text = args.input_is_flatzinc && !text.trim_start().starts_with('{');
    compiler.add_text(if is_text { "<stdin>.fzn" } else { "<stdin>" }, text);
    Ok(())
}

/// A compiler for all that the command line names. `has_warned` is set by any warning.
pub fn compiler(args: &SolveArgs, limits: &Limits, has_warned: Rc<Cell<bool>>) -> Result<Compiler, Failure> {
    let mut compiler = Compiler::new();
    compiler.read_with(crate::source::read).format(args.format()).limits(limits.clone()).seed(args.seed());
    compiler.debug(args.debug).allow_multiple_assignments(args.allow_multiple_assignments);
    args.search_dir.iter().for_each(|folder| _ = compiler.include_dir(folder));
    args.checker.iter().for_each(|path| _ = compiler.add_checker(path));
    args.warm_start.iter().for_each(|path| _ = compiler.warm_start_file(path));
    let (projects, files): (Vec<_>, Vec<_>) = args.inputs().partition(|path| has_extension(path, "mzp"));
    let project = match &projects[..] {
        [] => None,
        [path] => Some((path, Project::read(path, &files)?)),
        _ => return Err(Failure::Input("only one project can be run at a time".into())),
    };
    for path in project.iter().flat_map(|it| &it.1.models).chain(&files) {
        add(&mut compiler, path, args)?;
    }
    for text in args.cmdline_data.iter().chain(&args.cmdline_json_data) {
        compiler.add_text("<command line>", text);
    }
    if let Some((path, project)) = project.filter(|_| args.needs_data() && compiler.check_instance().is_err())
    {
        compiler.check()?;
        match &project.data[..] {
            [] => {}
            [data] => _ = compiler.add_file(data),
            several => return Err(choice(path, "data files", several).into()),
        }
    }
    let (json_stream, warns, are_errors) =
        (args.json_stream, !args.disable_warnings, args.warnings_are_errors);
    compiler.on_message(move |message| match message {
        Message::Warning(warning) if warns || are_errors => {
            has_warned.set(true);
            report::diagnose(
                &warning,
                if are_errors { ("error", "warning") } else { ("warning", warning.kind()) },
                json_stream,
            );
        }
        other => report::pass_on(&other, json_stream),
    });
    Ok(compiler)
}

/// Does what is asked for in place of compiling the model, if anything is. Returns whether it was.
pub fn analyse(compiler: &Compiler, args: &SolveArgs) -> Result<bool, Failure> {
    if let Some(path) = &args.compile_solution_checker {
        let stem = path.with_extension("");
        if !has_extension(&stem, "mzc") {
            return Err(
                format!("{} is no solution checker: its name must end in .mzc.mzn", path.display()).into()
            );
        }
        write_file(&stem, &compiler.compile_checker(path)?)?;
    } else if args.model_check_only {
        compiler.check()?;
    } else if args.model_interface_only || args.model_types_only {
        let text = if args.model_interface_only { compiler.interface()? } else { compiler.types()? };
        let mut out = Destination::open(args.output_to_file.as_deref())?;
        writeln!(out, "{text}")?;
        out.commit()?;
    } else if args.instance_check_only {
        compiler.check_instance()?;
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// The form of FlatZinc that is asked for.
pub fn flatzinc_form(args: &SolveArgs) -> Result<FlatZincForm, String> {
    let mut form = FlatZincForm::default();
    form.json = args.fzn_format == FlatZincFormat::Json;
    form.standard = match args.globals_dir.as_deref() {
        None | Some("hornbeam") => args.solver.as_deref().is_some_and(|name| !super::is_own_solver(name)),
        Some("std") => true,
        Some(other) => {
            return Err(format!("`-G {other}` is not supported with `-c`; `-G std` suits every solver"));
        }
    };
    let shaping = [
        ("--keep-paths", args.keep_paths),
        ("--only-range-domains", args.only_range_domains),
        ("-g", args.record_domain_changes),
    ];
    match shaping.iter().find(|flag| flag.1) {
        Some((flag, _)) => Err(format!("`{flag}` is not supported with `-c`")),
        None => Ok(form),
    }
}

pub fn write_flatzinc(
    instance: &Instance,
    form: FlatZincForm,
    args: &SolveArgs,
    mut out: Destination,
) -> Result<(), Failure> {
    let extension = if form.json { "fzn.json" } else { "fzn" };
    let is_model =
        |path: &PathBuf| has_extension(path, "mzn") && !has_extension(&path.with_extension(""), "mzc");
    let beside_model = args.inputs().find(is_model).map(|path| path.with_extension(extension));
    let based = args.output_base.as_ref().map(|base| PathBuf::from(format!("{base}.{extension}")));
    let usual =
        based.or(beside_model).filter(|_| args.output_to_file.is_none() && !args.output_fzn_to_stdout);
    match args.fzn.clone().or(usual) {
        Some(path) => {
            let mut file = Destination::open(Some(&path))?;
            instance.write_flatzinc_as(form, &mut file)?;
            file.commit()?;
        }
        None => instance.write_flatzinc_as(form, &mut out)?,
    }
    Ok(out.commit()?)
}
