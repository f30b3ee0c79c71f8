#lang racket

;; rules/stlc.rules for Redex. Its generator takes no ellipses, so a context is a chain.
(require redex/reduction-semantics "search.rkt")

(define-language L
  (τ ::= int bool (→ τ τ))
  (t ::= true false)
  (v ::= integer t (λ x τ e))
  (e ::= v x (@ e e) (+ e e) (< e e) (if e e e))
  (E ::= hole (@ E e) (@ v E) (+ E e) (+ v E) (< E e) (< v E) (if E e e))
  (Γ ::= • (x τ Γ))
  (x ::= a b c))

;; Only closed values are substituted, so nothing is captured.
(define-metafunction L
  [(subst x x v) v]
  [(subst (λ x τ e) x v) (λ x τ e)]
  [(subst (λ x_1 τ e) x v) (λ x_1 τ (subst e x v))]
  [(subst (any_op e ...) x v) (any_op (subst e x v) ...)]
  [(subst e x v) e])

(define step
  (reduction-relation L
    (--> (in-hole E (@ (λ x τ e) v)) (in-hole E (subst e x v)))
    (--> (in-hole E (+ integer_1 integer_2)) (in-hole E ,(+ (term integer_1) (term integer_2))))
    (--> (in-hole E (< integer_1 integer_2))
         (in-hole E ,(if (< (term integer_1) (term integer_2)) 'true 'false)))
    (--> (in-hole E (if true e_2 e_3)) (in-hole E e_2))
    (--> (in-hole E (if false e_2 e_3)) (in-hole E e_3))))

(define-metafunction L
  [(differ x x) #f]
  [(differ x_1 x_2) #t])

(define-judgment-form L
  #:mode (has I I O)
  [(has (x τ Γ) x τ)]
  [(has (x_1 τ_1 Γ) x τ) (where #t (differ x_1 x)) (has Γ x τ)])

(define-judgment-form L
  #:mode (types I I O)
  [(types Γ integer int)]
  [(types Γ t bool)]
  [(types Γ x τ) (has Γ x τ)]
  [(types Γ (λ x τ_1 e) (→ τ_1 τ_2)) (types (x τ_1 Γ) e τ_2)]
  [(types Γ (@ e_1 e_2) τ_2) (types Γ e_1 (→ τ_1 τ_2)) (types Γ e_2 τ_1)]
  [(types Γ (+ e_1 e_2) int) (types Γ e_1 int) (types Γ e_2 int)]
  [(types Γ (< e_1 e_2) bool) (types Γ e_1 int) (types Γ e_2 int)]
  [(types Γ (if e_1 e_2 e_3) τ) (types Γ e_1 bool) (types Γ e_2 τ) (types Γ e_3 τ)])

(define (types-of e) (judgment-holds (types • ,e τ) τ))

(define (is-sound? e)
  (define next (apply-reduction-relation step e))
  (for/and ([type (types-of e)])
    (and (or (redex-match? L v e) (pair? next))
         (for/and ([e (in-list next)]) (member type (types-of e))))))

(search L (types • e τ) e is-sound?)
