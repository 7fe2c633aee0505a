//! The part of the pipeline that gives hot regions their specialised functions.

use stopwatch_frontend::ir::{FuncId, Function, Op};

use super::Pipeline;
use crate::Error;
use crate::analysis::guesses::Guesses;
use crate::analysis::sharing::beside_other_tasks;
use crate::passes::order::SPECIALISE;
use crate::passes::specialise::extract::{Link, Surroundings, extract};
use crate::passes::specialise::regions;
use crate::passes::specialise::side_exits::{add_side_exits, call_specialised};
use crate::passes::{Goal, Pass};

impl Pipeline<'_> {
    pub(super) fn specialise_regions(&mut self) -> Result<(), Error> {
        let order = self.module.callees_first();
        let mut hosts = Vec::new();
        // A function with a shortcut only runs when its pure versions give up.
        for &id in order.iter().filter(|&&id| !self.known.collapsed.contains(id)) {
            let function = &self.module.functions[id];
            if self.runner.is_enabled(Pass::Extract) && self.may_reshape(function) {
                hosts.push((id, regions::choose(function, self.known.inliner.frequency(id))));
            }
        }
        hosts.retain(|(_, regions)| !regions.is_empty());
        if hosts.is_empty() {
            return Ok(());
        }
        let has_waiters =
            order.iter().any(|&id| self.module.functions[id].insts().any(|inst| matches!(inst.op, Op::Await(_))));
        let beside_tasks = beside_other_tasks(self.module, &order);
        self.known.guesses = Some(Guesses::of(self.module));
        for (id, regions) in hosts {
            self.editing(id, |this, host| {
                let guess = |value| this.known.guesses.as_ref().and_then(|guesses| guesses.unit(id, value));
                let (summaries, is_beside_tasks) = (&this.known.summaries, beside_tasks.contains(id));
                let around = Surroundings { summaries, guess: &guess, is_beside_tasks, has_waiters };
                let copies = this.runner.timing(Pass::Extract, || extract(host, regions, &around));
                this.specialise(id, host, copies)
            })?;
        }
        Ok(())
    }

    fn specialise(&mut self, id: FuncId, host: &mut Function, copies: Vec<(Function, Link)>) -> Result<(), Error> {
        let mut callees = Vec::new();
        for (mut copy, link) in copies {
            self.runner.on_new_function(Pass::Extract, self.module, &copy)?;
            self.run_stage(SPECIALISE, id, &mut copy, Goal::Run)?;
            let mut handover = None;
            let add = |copy: &mut Function| handover.replace(add_side_exits(copy, link)).is_none();
            self.runner.on_function(Pass::SideExits, Goal::Run, self.module, &mut copy, add)?;
            callees.extend(handover.map(|handover| (self.module.functions.push(copy), handover)));
        }
        self.runner
            .on_function(Pass::SideExits, Goal::Run, self.module, host, |host| call_specialised(host, &callees))
            .map(drop)
    }
}
