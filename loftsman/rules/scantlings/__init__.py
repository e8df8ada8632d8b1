"""The sizes of a wooden yacht's timbers, by the rules of Herreshoff, Nevins and Skene."""
