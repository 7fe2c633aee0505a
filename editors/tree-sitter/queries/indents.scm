; In Helix's form. Brackets that open on one line make one step together.

[(block) (arguments) (parameters) (group)] @indent
["}" ")"] @outdent
